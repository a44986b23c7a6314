// Package python holds the Python SDK for prior plugins, so that a buplab
// binary can write it out beside a new plugin.
package python

import (
	"embed"
	"io/fs"
)

//go:embed buplab_prior/*.py buplab_prior/*.pyi buplab_prior/py.typed
var files embed.FS

// SDK returns a file system that holds the Python package buplab_prior.
func SDK() fs.FS { return files }
