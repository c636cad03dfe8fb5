//go:build !amd64 || purego

package unicheck

import "unicode/utf8"

const hasBlocks = false

func validBlocks(b []byte) bool { return utf8.Valid(b) }
