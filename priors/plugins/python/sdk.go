// Package python keeps the first release's paths to the Python SDK working: this
// import path, and this folder on PYTHONPATH.
package python

import (
	"io/fs"

	"github.com/buplab/buplab/python"
)

// SDK is [python.SDK].
func SDK() fs.FS { return python.SDK() }
