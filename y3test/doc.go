// Package y3test fails a test, rather than the reading of stored data, when a struct
// changes in a way that its old bytes would not survive.
//
//	func TestStoredTypes(t *testing.T) {
//		y3test.Lock(t, "testdata/y3.lock", y3.Y3, Order{}, Customer{})
//	}
//
// [Lock] compares types with a file that you commit, and [Check] sends values through a
// round trip. The page docs/evolution.md explains the file, and lists the safe changes.
package y3test
