package model

import "time"

//go:generate go tool msgp -io=false -tests=false
//msgp:tag json
//msgp:replace ID with:[16]byte

// Times has eight times.
type Times struct{ A, B, C, D, E, F, G, H time.Time }

// TimePointers has eight optional times.
type TimePointers struct{ A, B, C, D, E, F, G, H *time.Time }

// IntPointers has eight optional integers.
type IntPointers struct{ A, B, C, D, E, F, G, H *int64 }

// StringPointers has eight optional strings.
type StringPointers struct{ A, B, C, D, E, F, G, H *string }

// Ints has eight signed integers.
type Ints struct{ A, B, C, D, E, F, G, H int64 }

// Hashes has eight unsigned integers.
type Hashes struct{ A, B, C, D, E, F, G, H uint64 }

// Floats has eight floats.
type Floats struct{ A, B, C, D, E, F, G, H float64 }

// Strings has eight strings.
type Strings struct{ A, B, C, D, E, F, G, H string }

// ByteSlices has eight byte slices.
type ByteSlices struct{ A, B, C, D, E, F, G, H []byte }

// ByteArrays has eight byte arrays.
type ByteArrays struct{ A, B, C, D, E, F, G, H [32]byte }

// IDs has eight values with MarshalBinary.
type IDs struct{ A, B, C, D, E, F, G, H ID }

// IntLists has eight lists of integers.
type IntLists struct{ A, B, C, D, E, F, G, H []int32 }

// StringLists has eight lists of strings.
type StringLists struct{ A, B, C, D, E, F, G, H []string }

// ArrayLists has eight lists of arrays.
type ArrayLists struct{ A, B, C, D, E, F, G, H [][2]float64 }

// ListLists has eight lists of lists.
type ListLists struct{ A, B, C, D, E, F, G, H [][]int32 }

// StructLists has eight lists of structs.
type StructLists struct{ A, B, C, D, E, F, G, H []Money }

// Maps has eight maps.
type Maps struct{ A, B, C, D, E, F, G, H map[string]string }

// Structs has eight small structs.
type Structs struct{ A, B, C, D, E, F, G, H Money }

// StructPointers has eight optional structs.
type StructPointers struct{ A, B, C, D, E, F, G, H *Money }

// Embedding has eight fields, all behind embedded pointers.
type Embedding struct {
	*Owner
	*Revision
	*Extent
	*Origin
}

// Owner is a part of an Embedding.
type Owner struct{ User, Group string }

// Revision is a part of an Embedding.
type Revision struct{ Major, Minor int32 }

// Extent is a part of an Embedding.
type Extent struct{ Width, Height float64 }

// Origin is a part of an Embedding.
type Origin struct {
	Host string
	Port int32
}

// Sparse has forty optional fields, of which a value sets a few.
type Sparse struct {
	TextA  string   `json:"text_a,omitempty"`
	TextB  string   `json:"text_b,omitempty"`
	TextC  string   `json:"text_c,omitempty"`
	TextD  string   `json:"text_d,omitempty"`
	TextE  string   `json:"text_e,omitempty"`
	TextF  string   `json:"text_f,omitempty"`
	TextG  string   `json:"text_g,omitempty"`
	TextH  string   `json:"text_h,omitempty"`
	CountA int64    `json:"count_a,omitempty"`
	CountB int64    `json:"count_b,omitempty"`
	CountC int64    `json:"count_c,omitempty"`
	CountD int64    `json:"count_d,omitempty"`
	CountE int64    `json:"count_e,omitempty"`
	CountF int64    `json:"count_f,omitempty"`
	CountG int64    `json:"count_g,omitempty"`
	CountH int64    `json:"count_h,omitempty"`
	FlagA  bool     `json:"flag_a,omitempty"`
	FlagB  bool     `json:"flag_b,omitempty"`
	FlagC  bool     `json:"flag_c,omitempty"`
	FlagD  bool     `json:"flag_d,omitempty"`
	FlagE  bool     `json:"flag_e,omitempty"`
	FlagF  bool     `json:"flag_f,omitempty"`
	FlagG  bool     `json:"flag_g,omitempty"`
	FlagH  bool     `json:"flag_h,omitempty"`
	LimitA *int64   `json:"limit_a,omitempty"`
	LimitB *int64   `json:"limit_b,omitempty"`
	LimitC *int64   `json:"limit_c,omitempty"`
	LimitD *int64   `json:"limit_d,omitempty"`
	LimitE *int64   `json:"limit_e,omitempty"`
	LimitF *int64   `json:"limit_f,omitempty"`
	LimitG *int64   `json:"limit_g,omitempty"`
	LimitH *int64   `json:"limit_h,omitempty"`
	ListA  []string `json:"list_a,omitempty"`
	ListB  []string `json:"list_b,omitempty"`
	ListC  []string `json:"list_c,omitempty"`
	ListD  []string `json:"list_d,omitempty"`
	ListE  []string `json:"list_e,omitempty"`
	ListF  []string `json:"list_f,omitempty"`
	ListG  []string `json:"list_g,omitempty"`
	ListH  []string `json:"list_h,omitempty"`
}
