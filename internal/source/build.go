package source

import (
	"strings"
	"unicode/utf8"

	"go.yaml.in/yaml/v4"
	"golang.org/x/text/unicode/norm"

	"github.com/bdinode/bdinode/internal/plan"
)

const tooDeep = "lists and maps may nest at most %d deep"

// builder turns the parser's tree into ours. An alias shares the node of its anchor.
type builder struct {
	file    *File
	anchors map[*yaml.Node]anchored
	size    int // of the tree so far, with aliases written out
	aliased int // the part of size that aliases stand for
	depth   int
	deepest int
	failed  bool

	// The place last looked up. Nodes come in order, so even one long line is walked only once.
	line, col, offset int
}

type anchored struct {
	node         *Node
	size, height int
}

func newBuilder(f *File) *builder { return &builder{file: f, anchors: map[*yaml.Node]anchored{}} }

func (b *builder) build(root *yaml.Node) *Node {
	if n := b.node(root); !b.failed {
		return n
	}
	return nil
}

func (b *builder) place(y *yaml.Node) *Node {
	f := b.file
	if line := min(max(y.Line, 1), len(f.lines)); line != b.line || y.Column < b.col {
		b.line, b.col, b.offset = line, 1, f.lines[line-1]
	}
	for ; b.col < y.Column && b.offset < len(f.Text); b.col++ {
		_, size := utf8.DecodeRuneInString(f.Text[b.offset:])
		b.offset += size
	}
	return &Node{Pos: plan.Pos{File: f.Name, Line: b.line, Col: b.col}, file: f, offset: b.offset}
}

func (b *builder) giveUp(n *Node, format string, args ...any) *Node {
	if !b.failed {
		n.Errorf(format, args...)
	}
	b.failed, n.Kind = true, Invalid
	return n
}

func (b *builder) node(y *yaml.Node) *Node {
	n := b.place(y)
	if y.Kind == yaml.AliasNode {
		return b.alias(n, y)
	}
	if b.depth >= MaxDepth || b.failed {
		return b.giveUp(n, tooDeep, MaxDepth)
	}
	size, deepest := b.size, b.deepest
	b.size += 1 + len(y.Value)/8
	b.depth++
	b.deepest = b.depth
	b.fill(n, y)
	b.depth--
	if y.Anchor != "" {
		b.anchors[y] = anchored{n, b.size - size, b.deepest - b.depth}
	}
	b.deepest = max(b.deepest, deepest)
	return n
}

func (b *builder) alias(at *Node, y *yaml.Node) *Node {
	target, complete := b.anchors[y.Alias]
	b.size += target.size
	b.aliased += target.size
	b.deepest = max(b.deepest, b.depth+target.height)
	switch {
	case !complete:
		return b.giveUp(at, "the alias *%s stands within its own anchor", y.Value)
	case b.aliased > maxAliased:
		return b.giveUp(at, "aliases may stand for at most %d values in one file", maxAliased)
	case b.deepest > MaxDepth:
		return b.giveUp(at, tooDeep, MaxDepth)
	}
	return target.node
}

func (b *builder) fill(n *Node, y *yaml.Node) {
	rest := b.file.Text[n.offset:]
	if y.Style&yaml.TaggedStyle != 0 || y.Kind == yaml.ScalarNode && strings.HasPrefix(rest, "!") {
		n.Kind = Invalid
		b.file.diags.Errorf(Span{n.Pos, 1}, `YAML reads a leading "!" as a tag, and tags are not allowed; `+
			`write "not" to negate, or put text in quotes`)
		return
	}
	if y.Kind == yaml.ScalarNode {
		n.fillScalar(y)
		return
	}
	n.flow = y.Style&yaml.FlowStyle != 0
	children := make([]*Node, len(y.Content))
	for i, child := range y.Content {
		children[i] = b.node(child)
	}
	if y.Kind == yaml.SequenceNode {
		n.Kind, n.Items = List, children
		if n.flow {
			n.Items = rejoinItems(children)
		}
		return
	}
	if n.flow {
		children = rejoinPairs(children)
	}
	n.Kind, n.Entries = Map, entries(children)
}

func (n *Node) fillScalar(y *yaml.Node) {
	n.Kind, n.Scalar = Scalar, y.Value
	switch {
	case y.Style&yaml.DoubleQuotedStyle != 0:
		n.style = doubleQuoted
	case y.Style&yaml.SingleQuotedStyle != 0:
		n.style = singleQuoted
	case y.Style&(yaml.LiteralStyle|yaml.FoldedStyle) != 0:
		n.style = block
	case y.Value == "", y.Value == "~", y.Value == "null", y.Value == "Null", y.Value == "NULL":
		n.Kind = Null
	}
	if y.Anchor != "" && y.Value != "" {
		at := n.cursor()
		at.skip(len("&") + len(y.Anchor))
		at.skipBlanksAndComments()
		n.Pos, n.offset = at.pos, at.offset
	}
	if n.style == unquoted && n.Kind == Scalar {
		n.warnOfComment()
		n.mendPasted()
	}
}

// entries pairs keys with values. Written keys win over merged ones, and earlier merges over later.
func entries(children []*Node) []Entry {
	set := entrySet{list: make([]Entry, 0, len(children)/2)}
	var merge *Node
	for i := 0; i+1 < len(children); i += 2 {
		key, value := children[i], children[i+1]
		switch {
		case key.Kind == Invalid:
		case key.Kind == List || key.Kind == Map:
			key.Errorf("a key must be a name, not %s", key.Describe())
		case key.Scalar == "<<" && key.style == unquoted && merge != nil:
			key.Errorf(`"<<" is repeated; merge several maps with <<: [*a, *b]`)
		case key.Scalar == "<<" && key.style == unquoted:
			merge = value
		default:
			if first := set.add(Entry{norm.NFC.String(key.Scalar), key, value}); first != nil {
				key.Errorf("%q is repeated; it is first on line %d", key.Scalar, first.Pos.Line)
			}
		}
	}
	for _, merged := range merge.List() {
		for _, entry := range merged.Map("what << merges") {
			set.add(entry)
		}
	}
	return set.list
}

// entrySet needs an index only for the few maps that are large.
type entrySet struct {
	list []Entry
	keys map[string]*Node
}

// add returns the key that is already there, or else adds the entry.
func (s *entrySet) add(entry Entry) *Node {
	const indexed = 12
	for _, other := range s.list[:min(len(s.list), indexed)] {
		if other.Name == entry.Name {
			return other.Key
		}
	}
	if first := s.keys[entry.Name]; first != nil {
		return first
	}
	if s.list = append(s.list, entry); len(s.list) > indexed {
		if s.keys == nil {
			s.keys = map[string]*Node{}
		}
		s.keys[entry.Name] = entry.Key
	}
	return nil
}
