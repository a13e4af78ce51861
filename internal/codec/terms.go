package codec

import (
	"github.com/bdinode/bdinode/internal/cycle"
	"github.com/bdinode/bdinode/internal/plan"
	"github.com/bdinode/bdinode/term"
)

// The tag that each value starts with.
const (
	tagNone uint8 = iota
	tagFalse
	tagTrue
	tagInt
	tagUint
	tagFloat
	tagText
	tagList
	tagRecord
)

// maxDepth keeps damaged data from using up the stack.
const maxDepth = 1 << 20

func tagOf(v term.Value) uint8 {
	_, signed := v.Int()
	_, unsigned := v.Uint()
	switch yes, _ := v.Bool(); {
	case yes:
		return tagTrue
	case signed:
		return tagInt
	case unsigned:
		return tagUint
	}
	return [...]uint8{tagNone, tagFalse, tagFloat, tagText, tagList, tagRecord}[v.Kind()]
}

// Value writes or reads any value exactly, the zero Value and NaN too.
func (c *Codec) Value(v *term.Value) {
	if c.depth++; c.reading && c.depth > maxDepth {
		c.Failf("a value nests too deep")
	}
	read := c.value(*v)
	if c.depth--; c.reading {
		*v = read
	}
}

func (c *Codec) value(v term.Value) term.Value {
	tag := tagOf(v)
	switch Uint(c, &tag); tag {
	case tagNone:
		return term.Value{}
	case tagFalse, tagTrue:
		return term.Bool(tag == tagTrue)
	case tagInt:
		n, _ := v.Int()
		Int(c, &n)
		return term.Int(n)
	case tagUint:
		n, _ := v.Uint()
		Uint(c, &n)
		return term.Uint(n)
	case tagFloat:
		f, _ := v.Float()
		c.Float(&f)
		return term.Float(f)
	case tagText:
		text, _ := v.Text()
		Text(c, &text)
		return term.Text(text)
	case tagList:
		items := v.Items()
		c.Values(&items)
		return term.List(items...)
	case tagRecord:
		fields := v.Fields()
		List(c, &fields, func(field *term.Field) {
			Text(c, &field.Name)
			c.Value(&field.Value)
		})
		if c.reading {
			return term.Record(fields...)
		}
	default:
		c.Failf("no kind of value has the tag %d", tag)
	}
	return v
}

// Values writes or reads a list of values.
func (c *Codec) Values(values *[]term.Value) { List(c, values, c.Value) }

// Fact writes or reads a fact.
func (c *Codec) Fact(f *term.Fact) {
	Text(c, &f.Name)
	c.Values(&f.Args)
}

// Pos writes or reads a place in an agent's files.
func (c *Codec) Pos(p *plan.Pos) {
	Text(c, &p.File)
	Int(c, &p.Line)
	Int(c, &p.Col)
}

// Cause writes or reads why a condition changed.
func (c *Codec) Cause(cause *cycle.Cause) {
	for _, f := range [...]*term.Fact{&cause.Belief.Old, &cause.Belief.New, &cause.Origin.Old, &cause.Origin.New} {
		c.Fact(f)
	}
}

// Plan writes or reads which of an agent's plans p is. It may be nil.
func (c *Codec) Plan(agent *plan.Agent, p **plan.Plan) {
	if !c.If(*p != nil) {
		return
	}
	var goal, index int
	if !c.reading {
		goal, index = (*p).Goal.ID, (*p).Index
	}
	plans := agent.Goals[c.Index(goal, len(agent.Goals))].Plans
	if index = c.Index(index, len(plans)); c.reading {
		*p = plans[index]
	}
}
