package rosbridge

import (
	"encoding/json"
	"errors"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"
)

func fragments(id any, text string, size int) (frames []Frame) {
	for part := range slices.Chunk([]byte(text), size) {
		frames = append(frames, Frame{Op: fragment, ID: id, Data: string(part), Num: len(frames), Total: float64(len(text)-1)/float64(size) + 1})
	}
	return frames
}

func TestFragmentsOfAnySizeComeTogether(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		var a assembler
		a.take(fragments(0, `{"topic": "cut short"}`, 3)[0])
		for _, topic := range rapid.SliceOfN(rapid.StringMatching(`[a-z]{1,20}`), 1, 3).Draw(t, "topics") {
			frames := fragments(0, `{"topic": "`+topic+`"}`, rapid.IntRange(1, 14).Draw(t, "size"))
			for i, frame := range frames {
				if got, whole := a.take(frame); whole != (i == len(frames)-1) || whole && got.Topic != topic {
					t.Fatalf("fragment %d of %d gave %+v", i, len(frames), got)
				}
			}
		}
		if a.size != 0 || len(a.partial) != 0 {
			t.Fatalf("%+v is left over", a)
		}
	})
}

func TestBadFragmentsAreReported(t *testing.T) {
	var a assembler
	if got, whole := a.take(Frame{Op: fragment, Num: 1, Total: 2}); !whole || got.Err == nil {
		t.Errorf("a second fragment with no first gave %+v", got)
	}
	a.take(Frame{Op: fragment, Total: 1e9, Data: "x"})
	if got, _ := a.take(Frame{Op: fragment, Num: 1, Total: 1e9, Data: strings.Repeat("x", maxFrameBytes)}); !errors.Is(got.Err, errTooLarge) {
		t.Errorf("too much gave %v", got.Err)
	}
}

func FuzzReplaceNonFinite(f *testing.F) {
	f.Add([]byte(`{"NaN": "\\", "b": "\" Infinity"}`))
	f.Add([]byte(`[NaN, -Infinity, "\`))
	f.Fuzz(func(t *testing.T, data []byte) {
		if got := replaceNonFinite(data); json.Valid(data) && string(got) != string(data) {
			t.Errorf("%s became %s", data, got)
		}
	})
}
