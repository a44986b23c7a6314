// Package scenarios holds no code. Its tests run whole minimisations through
// package buplab, as a user would.
package scenarios
