package intentions

// spares keeps ended steps and blocks for reuse, as a loop makes and ends them by the thousand.
type spares struct {
	retired []task // ended, but the move that ended them may still look at them
	steps   []*step
	blocks  []*block
}

// maxSpares bounds the memory that one burst holds for good.
const maxSpares = 256

func (s *spares) retire(ended task) {
	if len(s.retired) < maxSpares {
		s.retired = append(s.retired, ended)
	}
}

// collect may be called only between two moves.
func (s *spares) collect() {
	for i, ended := range s.retired {
		switch ended := ended.(type) {
		case *step:
			keep(&s.steps, ended)
		case *block:
			if !ended.isPlan() {
				keep(&s.blocks, ended)
			}
		}
		s.retired[i] = nil
	}
	s.retired = s.retired[:0]
}

func keep[T any](list *[]*T, spare *T) {
	if len(*list) < maxSpares {
		var zero T
		*spare, *list = zero, append(*list, spare)
	}
}

func take[T any](list *[]*T) *T {
	last := len(*list) - 1
	if last < 0 {
		return new(T)
	}
	spare := (*list)[last]
	*list = (*list)[:last]
	return spare
}
