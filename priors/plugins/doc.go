// Package plugins runs a prior in a process of its own, so that a new one needs
// no rebuild of buplab and can be written in Go or Python.
//
// To write a plugin in Go, implement [framework.PriorSource] and call [Serve]
// from main; "buplab plugin new" writes a working one. To use a plugin from Go,
// call [Start] and give the result to a method as its prior.
//
// A plugin is trusted code: it runs with all the rights of its user.
//
// The host is hashicorp/go-plugin, over gRPC on a private Unix socket.
// prior.proto defines the protocol, and docs/plugins.md is the manual.
package plugins

//go:generate ./generate.sh

// The fixed parts of the handshake that prior.proto describes.
const (
	protocolVersion = 1
	cookieKey       = "BUPLAB_PLUGIN"
	cookieValue     = "prior"
)
