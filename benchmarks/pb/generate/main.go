// Generate stands in for protoc: it compiles a .proto file in the current directory
// and runs the plugins of protobuf-go and vtprotobuf on it.
package main

import (
	"bytes"
	"context"
	"errors"
	"log"
	"os"
	"os/exec"

	"github.com/bufbuild/protocompile"
	"google.golang.org/protobuf/proto"
	"google.golang.org/protobuf/reflect/protodesc"
	"google.golang.org/protobuf/reflect/protoreflect"
	"google.golang.org/protobuf/types/descriptorpb"
	"google.golang.org/protobuf/types/pluginpb"
)

var plugins = map[string]string{
	"protoc-gen-go":         "paths=source_relative",
	"protoc-gen-go-vtproto": "paths=source_relative,features=marshal+unmarshal+size",
}

func main() {
	if len(os.Args) != 2 {
		log.Fatal("usage: generate FILE.proto")
	}
	compiler := protocompile.Compiler{Resolver: protocompile.WithStandardImports(&protocompile.SourceResolver{})}
	files, err := compiler.Compile(context.Background(), os.Args[1])
	if err != nil {
		log.Fatal(err)
	}
	for tool, parameter := range plugins {
		request := &pluginpb.CodeGeneratorRequest{FileToGenerate: os.Args[1:], Parameter: &parameter, ProtoFile: withImports(files[0])}
		if err := run(tool, request); err != nil {
			log.Fatalf("%s: %v", tool, err)
		}
	}
}

// withImports lists a file after those that it imports, as a plugin expects.
func withImports(file protoreflect.FileDescriptor) (files []*descriptorpb.FileDescriptorProto) {
	for i := range file.Imports().Len() {
		files = append(files, withImports(file.Imports().Get(i))...)
	}
	return append(files, protodesc.ToFileDescriptorProto(file))
}

func run(tool string, request *pluginpb.CodeGeneratorRequest) error {
	in, err := proto.Marshal(request)
	if err != nil {
		return err
	}
	cmd := exec.Command("go", "tool", tool)
	cmd.Stdin, cmd.Stderr = bytes.NewReader(in), os.Stderr
	out, err := cmd.Output()
	if err != nil {
		return err
	}
	var response pluginpb.CodeGeneratorResponse
	if err := proto.Unmarshal(out, &response); err != nil {
		return err
	}
	if response.Error != nil {
		return errors.New(response.GetError())
	}
	for _, file := range response.File {
		if err := os.WriteFile(file.GetName(), []byte(file.GetContent()), 0o644); err != nil {
			return err
		}
	}
	return nil
}
