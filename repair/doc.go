// Package repair holds the strategies that improve the geometry of a working
// set when its points no longer determine the model well (§3.3).
package repair
