package source

import "strings"

// Within [ ] and { }, YAML ends a value at every comma, even one inside a
// term's parentheses. The functions here put such a term together again.

// parens follows parentheses and quotes across the pieces of a term.
type parens struct {
	depth int
	quote byte
}

func (p *parens) read(text string) {
	for i := 0; i < len(text); i++ {
		switch c := text[i]; {
		case p.quote != 0 && c == '\\':
			i++
		case p.quote != 0:
			if c == p.quote {
				p.quote = 0
			}
		case c == '(':
			p.depth++
		case c == ')' && p.depth > 0:
			p.depth--
		case (c == '"' || c == '\'') && (p.depth > 0 || i > 0 && (text[i-1] == ' ' || text[i-1] == '=')):
			p.quote = c
		}
	}
}

func (p *parens) isOpen() bool { return p.depth > 0 || p.quote != 0 }

func (n *Node) isUnquoted() bool { return (n.Kind == Scalar || n.Kind == Null) && n.style == unquoted }

func (n *Node) isEmpty() bool { return n.Kind == Null && n.Scalar == "" }

// isPair reports whether n is a `key: value` that stands in [ ] with no braces.
func (n *Node) isPair() bool {
	return n.Kind == Map && len(n.Entries) == 1 && n.Entries[0].Key.offset == n.offset
}

// termEnd returns the index of the piece that closes what first leaves open, or -1.
func termEnd(first *Node, pieces []*Node, ends func(i int) bool) int {
	const mostPieces = 512
	if !first.isUnquoted() {
		return -1
	}
	var open parens
	open.read(first.Scalar)
	for i := 0; i < min(len(pieces), mostPieces) && open.isOpen(); i++ {
		if ends(i) || pieces[i].offset <= first.offset {
			break
		}
		if pieces[i].isUnquoted() {
			if open.read(pieces[i].Scalar); !open.isOpen() {
				return i
			}
		}
	}
	return -1
}

// rejoin makes one scalar of the source from first to last.
func rejoin(first, last *Node) *Node {
	text := []byte(first.file.Text[first.offset:last.end().offset])
	var open parens
	for i, from := 0, 0; i < len(text); i++ {
		if text[i] != '#' || i == 0 || !isBlank(rune(text[i-1])) {
			continue
		}
		open.read(string(text[from:i]))
		for from = i; open.quote == 0 && i < len(text) && text[i] != '\n'; i++ {
			text[i] = ' '
		}
	}
	return &Node{Kind: Scalar, Pos: first.Pos, Scalar: string(text), file: first.file, offset: first.offset, style: verbatim}
}

func (n *Node) warnOfSplit(consequence string) {
	n.Warnf("YAML splits %s at its commas, as it stands within [ ] or { }; %s", quoted(n.Scalar), consequence)
}

const readAsOne = "it is read as one, but put it in quotes"

func rejoinItems(items []*Node) []*Node {
	joined := make([]*Node, 0, len(items))
	for i := 0; i < len(items); i++ {
		item, first, rest := items[i], items[i], items[i+1:]
		item.listed = len(joined) > 0 && joined[len(joined)-1].isPair()
		if item.isPair() {
			first = item.Entries[0].Value
		}
		if last := termEnd(first, rest, func(j int) bool { return rest[j].isPair() }); last >= 0 {
			whole := rejoin(first, rest[last])
			if item.isPair() {
				item.Entries[0].Value = whole
				whole.warnOfSplit(readAsOne)
			} else {
				item, whole.pieces = whole, items[i:i+last+2]
			}
			i += last + 1
		}
		joined = append(joined, item)
	}
	return joined
}

// rejoinPairs works on keys and values in turn. The later pieces of a term are keys with no value.
func rejoinPairs(children []*Node) []*Node {
	joined := make([]*Node, 0, len(children))
	for i := 0; i < len(children); i++ {
		child, rest := children[i], children[i+1:]
		isKey := i%2 == 0
		last := termEnd(child, rest, func(j int) bool { return (i+j)%2 == 0 && !rest[j].isEmpty() })
		if last >= 0 && (isKey || rest[last+1].isEmpty()) {
			child = rejoin(child, rest[last])
			child.warnOfSplit(readAsOne)
			if i += last + 1; !isKey {
				i++
			}
		}
		joined = append(joined, child)
	}
	return joined
}

// warnOfComment notices text such as `order #${N}`, of which YAML keeps only the start.
func (n *Node) warnOfComment() {
	rest, ok := strings.CutPrefix(n.file.Text[n.offset:], n.Scalar)
	if !ok || !strings.HasPrefix(rest, " #") {
		return
	}
	comment, _, _ := strings.Cut(rest[len(" #"):], "\n")
	if strings.Contains(comment, "${") && !strings.HasPrefix(comment, " ") {
		n.Warnf("YAML ends this text at the #, and takes the ${...} after it for a comment; put all of it in quotes")
	}
}
