package main

import (
	"flag"
	"fmt"
	"runtime"
	"runtime/debug"
)

var versionCommand = command{
	name:    "version",
	summary: "print the version of this program",
	details: "Version prints the version of the y3 module, and the Go release and platform\nthat this program was built with.",
	setup: func(*flag.FlagSet) func(*job) error {
		return func(j *job) error {
			_, err := fmt.Fprintf(j.out, "y3 version %s %s %s/%s\n", moduleVersion(), runtime.Version(), runtime.GOOS, runtime.GOARCH)
			return err
		}
	},
}

// moduleVersion returns what the go command recorded: a release, or a version made from
// the commit for a build in a checkout.
func moduleVersion() string {
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" {
		return info.Main.Version
	}
	return "(devel)"
}
