package tier

import (
	"slices"

	"github.com/y3/y3/wire"
)

// An opening is a tag and its own operands.
type opening struct {
	tag   Tag
	n     uint64 // as Description.N; for a Semantic, the length of the name that was just read
	parts uint64
}

// hasNumber reports whether Description.N follows the tag.
func (t Tag) hasNumber() bool { return t == typeRef || Uint <= t && t <= Align && t != Tuple }

func (r *Reader) operands() (h opening, err error) {
	number, err := r.varint()
	switch {
	case err != nil:
		return h, err
	case number >= uint64(Extension):
		return opening{tag: Extension, n: number, parts: 1}, nil
	case number > uint64(WString):
		return h, malformed("there is no tag %#02x", number)
	}
	if h.tag = Tag(number); h.tag.hasNumber() || h.tag == Semantic {
		if h.n, err = r.varint(); err != nil {
			return h, err
		}
	}
	switch {
	case h.tag == Tuple || h.tag == Union:
		if h.parts, err = r.varint(); err == nil {
			err = r.need(h.parts)
		}
	case h.tag == Map:
		h.parts = 2
	case h.tag == Semantic:
		h.parts = 1
		_, err = r.take(h.n)
	case h.tag >= Array && !h.tag.bare():
		h.parts = 1
	}
	switch {
	case Union <= h.tag && h.tag <= Map && h.n > MaxCountWidth:
		return h, malformed("a count or selector is %d bits wide", h.n)
	case h.tag == Align && h.n > MaxAlignment:
		return h, malformed("an alignment of %d is above %d", h.n, MaxAlignment)
	}
	return h, err
}

// scan finds the end of a description, and counts its tags and those with operands.
func (r *Reader) scan() (tags, composite int, err error) {
	for pending := uint64(1); pending > 0; pending-- {
		h, err := r.operands()
		if err != nil {
			return 0, 0, err
		}
		pending += h.parts
		if tags++; !h.tag.bare() {
			composite++
		}
	}
	return tags, composite, nil
}

// Parse checks t and returns it as a graph. It does not move r.
func (r *Reader) Parse(t Type) (*Description, error) {
	r.spelling = t
	d, err := r.parsed()
	r.spelling = nil
	return d, err
}

// A parser builds the graph of a description that scan has measured.
type parser struct {
	Reader
	text  string
	nodes []Description
	parts []*Description
	// The description that begins at starts[i] is begun[i].
	starts []int
	begun  []*Description
}

// descriptionLevels is how deeply a description may nest whatever MaxDepth says,
// since a shallow value may well have a deep type.
const descriptionLevels = 64

func (r *Reader) parse(t Type) (*Description, error) {
	const tagCost, nodeCost = 32, 80 // in bytes, rounded up
	p := parser{Reader: Reader{Place: Place{In: t, enclosed: true}}}
	tags, composite, err := p.scan()
	if err != nil {
		return nil, err
	}
	if p.Pos < len(t) {
		return nil, malformed("a description ends before its stated size")
	}
	if r.Allocate != nil {
		if err := r.Allocate(uint64(len(t)) + uint64(tags)*tagCost + uint64(composite)*nodeCost); err != nil {
			return nil, err
		}
	}
	p.Pos, p.text = 0, string(t)
	p.nodes, p.parts = make([]Description, 0, composite), make([]*Description, tags)
	p.starts, p.begun = make([]int, 0, tags), make([]*Description, 0, tags)
	levels := max(r.MaxDepth, descriptionLevels)
	root, err := p.description(levels, 2*levels)
	if err != nil {
		return nil, err
	}
	// Only now is everything finished that a long form may refer to.
	for i := range p.nodes {
		if p.nodes[i].Tag == Semantic {
			p.nodes[i].foldLongForm()
		}
	}
	for i := range p.nodes {
		p.nodes[i].extraCost = visitCost - 1
		if err := p.nodes[i].measure(3 * levels); err != nil {
			return nil, err
		}
	}
	return root, nil
}

// description parses one that may open so many more containers and wrappers.
func (p *parser) description(levels, wrappers int) (d *Description, err error) {
	start := p.Pos
	h, _ := p.operands() // scan has checked it
	switch {
	case h.tag.bare():
		d = leaves[h.tag]
	case h.tag == typeRef:
		i, found := slices.BinarySearch(p.starts, start-int(min(h.n, uint64(start)+1)))
		if !found {
			return nil, malformed("a TYPEREF does not land on the start of an earlier description")
		}
		d = p.begun[i]
	default:
		d = p.node(h)
	}
	p.starts, p.begun = append(p.starts, start), append(p.begun, d)
	if h.parts == 0 {
		return d, nil
	}
	if h.tag.isContainer() {
		levels--
	} else {
		wrappers--
	}
	if levels < 0 || wrappers < 0 {
		return nil, errTooDeep
	}
	for i := range d.Parts {
		if d.Parts[i], err = p.description(levels, wrappers); err != nil {
			return nil, err
		}
	}
	return d, nil
}

func (p *parser) node(h opening) *Description {
	d := Description{Tag: h.tag, N: h.n, Parts: p.parts[:h.parts:h.parts]}
	p.parts = p.parts[h.parts:]
	switch {
	case h.tag == Semantic:
		d.N, d.Name = 0, p.text[p.Pos-int(h.n):p.Pos]
	case align1 <= h.tag && h.tag <= align8:
		d.Tag, d.N = Align, 1<<(h.tag-align1)
	}
	p.nodes = append(p.nodes, d)
	return &p.nodes[len(p.nodes)-1]
}

// Header reads the description that starts a top-level value.
func (r *Reader) Header() (*Description, error) {
	if r.Dialect == Lua {
		return r.description()
	}
	size, err := r.varint()
	if err != nil {
		return nil, err
	}
	start, err := r.take(size)
	if err != nil {
		return nil, err
	}
	r.spelling = r.In[start:r.Pos]
	return r.parsed()
}

// Spelling returns the description that was read last, by [Reader.Header] or as the
// data of a TYPE or DYNAMIC. It is valid until the next call of another method.
func (r *Reader) Spelling() Type { return r.spelling }

// description reads one that is in the data.
func (r *Reader) description() (*Description, error) {
	if rest := r.In[r.Pos:]; len(rest) > 0 && int(rest[0]) < len(leaves) {
		if d := leaves[rest[0]]; d != nil {
			r.Pos, r.spelling = r.Pos+1, rest[:1]
			return d, nil
		}
		// No description is the start of another, so this needs no scan.
		last := &r.cache.recent[rest[0]]
		if n := len(last.spelling); n > 0 && r.Dialect == Spec && n <= len(rest) && string(rest[:n]) == last.spelling {
			r.Pos, r.spelling = r.Pos+n, rest[:n]
			return last.parsed, r.scanned(uint64(n))
		}
	}
	if err := r.delimit(); err != nil {
		return nil, err
	}
	return r.parsed()
}

// delimit reads a description that is in the data into r.spelling, unparsed.
func (r *Reader) delimit() error {
	start := r.Pos
	if r.Dialect == Spec {
		if _, _, err := r.scan(); err != nil {
			return err
		}
		r.spelling = r.In[start:r.Pos]
		return r.scanned(uint64(len(r.spelling)))
	}
	tag, err := r.varint()
	if err != nil {
		return err
	}
	if r.spelling = r.In[start:r.Pos]; tag < uint64(Extension) && (Tag(tag).bare() || Tag(tag) > WString) {
		return nil
	}
	tagEnd := r.Pos
	size, err := r.varint()
	if err != nil {
		return err
	}
	rest, err := r.take(size)
	if err != nil {
		return err
	}
	if r.Allocate != nil && size > maxCachedSpelling {
		if err := r.Allocate(size); err != nil {
			return err
		}
	}
	if r.spelling = slices.Grow(r.cache.joined[:0], tagEnd-start+int(size)); size <= maxCachedSpelling {
		r.cache.joined = r.spelling
	}
	r.spelling = append(append(r.spelling, r.In[start:tagEnd]...), r.In[rest:r.Pos]...)
	return r.scanned(size)
}

// The peer chooses the descriptions, so the cache is bounded in every way.
const (
	maxCachedEntries  = 256
	maxCachedSpelling = 8 << 10
	maxCachedBytes    = 16 << 10
)

// A cache holds parsed descriptions. When it is full, it starts afresh.
type cache struct {
	entries  map[string]cached
	recent   [WString + 1]cached // by first byte
	bytes    int
	maxDepth int    // that the entries are known to meet
	joined   []byte // room for a description of the Lua dialect, without its length
}

type cached struct {
	spelling string
	parsed   *Description
}

// parsed returns the graph of r.spelling.
func (r *Reader) parsed() (*Description, error) {
	c, t := &r.cache, r.spelling
	if len(t) == 1 && Tag(t[0]).bare() {
		return leaves[t[0]], nil
	}
	entry, ok := c.entries[string(t)]
	if !ok {
		d, err := r.parse(t)
		if err != nil || len(t) > maxCachedSpelling {
			return d, err
		}
		if c.entries == nil || len(c.entries) == maxCachedEntries || c.bytes+len(t) > maxCachedBytes {
			*c = cache{entries: map[string]cached{}, joined: c.joined}
		}
		entry = cached{spelling: string(t), parsed: d}
		c.entries[entry.spelling], c.bytes = entry, c.bytes+len(t)
		c.maxDepth = max(c.maxDepth, min(r.MaxDepth, len(t)))
	}
	if int(t[0]) < len(c.recent) {
		c.recent[t[0]] = entry
	}
	return entry.parsed, nil
}

// AppendHeader appends t as the start of a top-level value. t must be valid.
func (d Dialect) AppendHeader(b []byte, t Type) []byte {
	if d == Spec {
		b = wire.AppendVarint(b, uint64(len(t)))
	}
	return d.AppendType(b, t)
}

// AppendType appends t as the data of a TYPE, or as the start of that of a DYNAMIC.
// t must be valid.
func (d Dialect) AppendType(b []byte, t Type) []byte {
	if d == Lua {
		if tag, n, _ := wire.ConsumeVarint(t); tag >= uint64(Extension) || !Tag(tag).bare() {
			b, t = wire.AppendVarint(append(b, t[:n]...), uint64(len(t)-n)), t[n:]
		}
	}
	return append(b, t...)
}
