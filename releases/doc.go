// Package releases tests a release and the working tree side by side, on seeded random
// types and values. The script run links each release of the file list into these tests,
// and also compares the exported API.
package releases
