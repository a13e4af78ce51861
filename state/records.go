package state

import (
	"crypto/sha256"
	"encoding/hex"
	"slices"
	"strconv"
	"strings"

	"github.com/bdinode/bdinode/internal/codec"
	"github.com/bdinode/bdinode/internal/cycle"
	"github.com/bdinode/bdinode/internal/plan"
	"github.com/bdinode/bdinode/internal/wiring"
	"github.com/bdinode/bdinode/term"
)

// A record's key is its kind, a slash and its name.
const (
	kindDeclaration = "declaration"
	kindFact        = "fact"
	kindAccount     = "cleanup"
	kindCall        = "call"
)

// declaration is a memory relation as it was declared. Facts belong to that,
// and not to the name alone, or two columns that swap would be misread.
type declaration struct {
	name    string
	keys    int
	columns []string
}

func declarationOf(r *plan.Relation) declaration { return declaration{r.Name, r.Keys, r.Columns} }

func (d *declaration) describe(c *codec.Codec) {
	codec.Text(c, &d.name)
	codec.Int(c, &d.keys)
	codec.List(c, &d.columns, func(column *string) { codec.Text(c, column) })
	if d.keys < 0 || d.keys > len(d.columns) {
		c.Failf("%d keys among %d columns", d.keys, len(d.columns))
	}
}

func (d *declaration) id() string { return digest(d.describe) }

func (d *declaration) String() string {
	return d.name + ": {key: [" + strings.Join(d.columns[:d.keys], ", ") + "], fields: [" + strings.Join(d.columns[d.keys:], ", ") + "]}"
}

// digest gives a name of one length, as a fact's keys can be longer than a record's may.
func digest(describe func(*codec.Codec)) string {
	sum := sha256.Sum256(codec.Encode(nil, describe))
	return hex.EncodeToString(sum[:16])
}

func factKey(declarationID string, keys []term.Value) string {
	return kindFact + "/" + declarationID + "/" + digest(func(c *codec.Codec) { c.Values(&keys) })
}

func accountKey(intention uint64) string {
	return kindAccount + "/" + strconv.FormatUint(intention, 10)
}

func callKey(f *wiring.Flight) string { return kindCall + "/" + f.ID }

func describeDebts(debts *[]cycle.Debt) func(*codec.Codec) {
	return func(c *codec.Codec) { codec.List(c, debts, c.Debt) }
}

func describeFlight(f *wiring.Flight) func(*codec.Codec) {
	return func(c *codec.Codec) {
		codec.Uint(c, &f.Number)
		for text := range slices.Values([]*string{&f.ID, &f.Traceparent, &f.Link, &f.Template, &f.Cancel.Topic.Name, &f.Cancel.Topic.Type}) {
			codec.Text(c, text)
		}
		c.Fact(&f.Action)
		c.Values(&f.Given)
		c.Bools(&f.Goal)
		c.Value(&f.Cancel.Topic.Options)
		c.Value(&f.Cancel.Body)
	}
}
