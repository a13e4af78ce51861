// Package queue holds a priority queue from which any entry can be taken in logarithmic time.
package queue

// Entry is what a Heap holds. An entry is in at most one heap for each Place it has.
type Entry[T any] interface {
	Before(T) bool
	// Place is where the heap notes the entry's position: 0 while it is in none.
	Place() *int
}

// Heap is a priority queue. The zero Heap is empty.
type Heap[T Entry[T]] struct {
	entries []T
}

// Len returns the number of entries.
func (h *Heap[T]) Len() int { return len(h.entries) }

// First returns the entry that comes before all others. The heap must not be empty.
func (h *Heap[T]) First() T { return h.entries[0] }

// Pop removes and returns the first entry.
func (h *Heap[T]) Pop() T {
	first := h.entries[0]
	h.Remove(first)
	return first
}

// Put adds an entry, or moves one whose order has changed.
func (h *Heap[T]) Put(entry T) {
	place := entry.Place()
	if *place == 0 {
		h.entries = append(h.entries, entry)
		*place = len(h.entries)
	}
	h.sift(*place - 1)
}

// Remove takes an entry out, if it is in.
func (h *Heap[T]) Remove(entry T) {
	place := entry.Place()
	if *place == 0 {
		return
	}
	i, last := *place-1, len(h.entries)-1
	*place = 0
	var none T
	h.entries[i], h.entries[last] = h.entries[last], none
	h.entries = h.entries[:last]
	if i < last {
		h.sift(i)
	}
}

func (h *Heap[T]) sift(i int) {
	entry := h.entries[i]
	for i > 0 && entry.Before(h.entries[(i-1)/2]) {
		h.set(i, h.entries[(i-1)/2])
		i = (i - 1) / 2
	}
	for child := 2*i + 1; child < len(h.entries); child = 2*i + 1 {
		if child+1 < len(h.entries) && h.entries[child+1].Before(h.entries[child]) {
			child++
		}
		if !h.entries[child].Before(entry) {
			break
		}
		h.set(i, h.entries[child])
		i = child
	}
	h.set(i, entry)
}

func (h *Heap[T]) set(i int, entry T) {
	h.entries[i] = entry
	*entry.Place() = i + 1
}
