package main

import (
	"slices"

	"github.com/y3/y3/dropin/json"
)

func init() {
	tested := []codec{{name: "dropin/json", bind: always(json.Marshal, json.Unmarshal)}}
	comparisons = append(comparisons, comparison{
		name: "json", title: "dropin/json on real documents and records, against sonic",
		workloads: slices.Concat(documents, records),
		tested:    tested, rivals: []codec{bytedanceSonic}, others: []codec{encodingJSON},
	}, comparison{
		name: "json-any", title: "dropin/json through `any`, against sonic",
		workloads: untyped(twitter, citm, canada, nested, logLines),
		tested:    tested, rivals: []codec{bytedanceSonic}, others: []codec{encodingJSON},
	})
}
