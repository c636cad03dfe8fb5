//go:build !unix

package main

import "time"

const clockName = "Elapsed time"

// processorTime stands in for a clock that these systems lack, or keep too coarsely for a sample.
func processorTime() time.Duration { return elapsedTime() }
