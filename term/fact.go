package term

import "slices"

// Fact is a name with arguments: a belief such as free(4), and also a goal or
// an action such as move(4).
type Fact struct {
	Name string
	Args []Value
}

// NewFact returns the fact name(args...).
func NewFact(name string, args ...Value) Fact { return Fact{Name: name, Args: args} }

// Equal reports whether f and other are the same fact.
func (f Fact) Equal(other Fact) bool {
	return f.Name == other.Name && slices.EqualFunc(f.Args, other.Args, Equal)
}

// String returns the fact as an agent file would have it.
func (f Fact) String() string {
	if len(f.Args) == 0 {
		return f.Name
	}
	text := append([]byte(f.Name), '(')
	return string(append(appendItems(text, f.Args), ')'))
}
