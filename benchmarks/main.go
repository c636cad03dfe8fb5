// Benchmarks compares the y3 codecs with their peers: go test -bench . runs them.
package main

func main() {}
