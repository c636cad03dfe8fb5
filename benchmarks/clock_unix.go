//go:build unix

package main

import (
	"syscall"
	"time"
)

const clockName = "Processor time of the whole process"

// processorTime returns the time that all threads have run for, the collector's included.
func processorTime() time.Duration {
	var usage syscall.Rusage
	if err := syscall.Getrusage(syscall.RUSAGE_SELF, &usage); err != nil {
		panic(err) // It fails only for a bad argument.
	}
	return time.Duration(usage.Utime.Nano() + usage.Stime.Nano())
}
