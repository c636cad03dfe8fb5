// Package pb holds what protoc-gen-go and vtprotobuf generate from model.proto.
package pb

//go:generate go run ./generate model.proto
