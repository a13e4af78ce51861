package calc

import (
	"fmt"

	"github.com/bdinode/bdinode/term"
)

// Limits on a computed value as a whole. Lists share their parts, so without
// them a small one could take for ever to compare or to print.
const (
	MaxWords = 4 << 20 // of 8 bytes
	MaxDepth = 1000
)

var (
	errTooLarge = fmt.Errorf("a value may take at most %d MiB, counting each part as often as it appears", MaxWords>>17)
	errTooDeep  = fmt.Errorf("a value may nest at most %d deep", MaxDepth)
)

// Weigh returns the size of a value in words, and an error if that is past a limit.
func Weigh(v term.Value) (words int, err error) {
	return weigh(v, 0, 0)
}

func weigh(v term.Value, words, depth int) (total int, err error) {
	const wordBytes, valueWords = 8, 2
	text, _ := v.Text()
	switch words += valueWords + len(text)/wordBytes; {
	case words > MaxWords:
		return words, errTooLarge
	case depth > MaxDepth:
		return words, errTooDeep
	}
	for _, item := range v.Items() {
		if words, err = weigh(item, words, depth+1); err != nil {
			return words, err
		}
	}
	for _, field := range v.Fields() {
		if words, err = weigh(field.Value, words, depth+1); err != nil {
			return words, err
		}
	}
	return words, nil
}
