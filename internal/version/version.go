// Package version tells which buplab is running.
package version

import "runtime/debug"

const module = "github.com/buplab/buplab"

// release is set by a release build:
//
//	-ldflags "-X github.com/buplab/buplab/internal/version.release=v1.2.3"
var release string

// String returns the version of the buplab module in this binary, or "devel".
func String() string {
	if release != "" {
		return release
	}
	if info, ok := debug.ReadBuildInfo(); ok {
		for _, m := range append([]*debug.Module{&info.Main}, info.Deps...) {
			if m.Path == module && m.Version != "" && m.Version != "(devel)" {
				return m.Version
			}
		}
	}
	return "devel"
}
