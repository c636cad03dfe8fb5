package main

// The real documents. They are the test data of Go's own JSON packages, and are read
// from the Go distribution at run time.

import (
	"bytes"
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"sync"

	"github.com/klauspost/compress/zstd"

	"github.com/y3/y3/benchmarks/model"
)

var (
	twitter = document[model.Search]("twitter", "twitter_status")
	citm    = document[model.Catalog]("citm", "citm_catalog")
	canada  = document[model.Atlas]("canada", "canada_geometry")

	// tweets has each post of the twitter document as a message of its own.
	tweets = loaded("tweets", func() (posts []*model.Status, err error) {
		search, err := parseDocument[model.Search]("twitter_status")
		for i := range search.Statuses {
			posts = append(posts, &search.Statuses[i])
		}
		return posts, err
	})

	documents = []workload{twitter, citm, canada, tweets}
)

func document[T any](name, file string) workload {
	return loaded(name, func() ([]*T, error) {
		value, err := parseDocument[T](file)
		return []*T{value}, err
	})
}

// parseDocument fails if T lacks a field of the document.
func parseDocument[T any](file string) (*T, error) {
	value := new(T)
	text, err := readDocument(file)
	if err != nil {
		return value, fmt.Errorf("reading %s from the Go distribution: %w", file, err)
	}
	decoder := json.NewDecoder(bytes.NewReader(text))
	decoder.DisallowUnknownFields()
	return value, decoder.Decode(value)
}

// goRoot asks the go command, because a binary built with -trimpath does not know.
var goRoot = sync.OnceValues(func() (string, error) {
	out, err := exec.Command("go", "env", "GOROOT").Output()
	return string(bytes.TrimSpace(out)), err
})

// readDocument returns the JSON text of a document.
func readDocument(file string) ([]byte, error) {
	root, err := goRoot()
	if err != nil {
		return nil, err
	}
	compressed, err := os.ReadFile(filepath.Join(root, "src/encoding/json/internal/jsontest/testdata", file+".json.zst"))
	if err != nil {
		return nil, err
	}
	decoder, err := zstd.NewReader(nil, zstd.WithDecoderConcurrency(1))
	if err != nil {
		return nil, err
	}
	defer decoder.Close()
	return decoder.DecodeAll(compressed, nil)
}

// untyped returns workloads with their values as encoding/json decodes them into any.
func untyped(typed ...workload) (workloads []workload) {
	for _, w := range typed {
		workloads = append(workloads, loaded(w.name, func() (trees []*any, err error) {
			values, err := w.load()
			if err != nil {
				return nil, err
			}
			for _, v := range values {
				text, err := json.Marshal(v)
				if err != nil {
					return nil, err
				}
				tree := new(any)
				if err := json.Unmarshal(text, tree); err != nil {
					return nil, err
				}
				trees = append(trees, tree)
			}
			return trees, nil
		}))
	}
	return workloads
}
