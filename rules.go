package y3

// rules are the settings that decide how types are described. Codecs of one format share
// their plans for as long as their rules are the same.
type rules struct {
	dialect
	conversions conversions
}

// A dialect is the part of the rules that can be compared.
type dialect struct {
	jsonFallback       bool
	ignoreProtobufTags bool
}

// withDialect returns the cache that is like c, but has the dialect d.
func (c *cache) withDialect(d dialect) *cache {
	if d == c.rules.dialect {
		return c
	}
	found, ok := c.siblings.Load(d)
	if !ok {
		sibling := newCache(c.format, rules{dialect: d, conversions: c.rules.conversions})
		sibling.siblings = c.siblings
		found, _ = c.siblings.LoadOrStore(d, sibling)
	}
	return found.(*cache)
}

// dialectOption returns an Option that changes the codec's dialect.
func dialectOption(change func(dialect) dialect) Option {
	return Option{apply: func(c *Codec) error {
		c.setPlans(c.plans.withDialect(change(c.plans.rules.dialect)))
		return nil
	}}
}
