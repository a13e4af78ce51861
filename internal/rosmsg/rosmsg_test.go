package rosmsg

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"
	"unicode/utf16"

	"github.com/bdinode/bdinode/term"
)

var common = Texts{
	"std_msgs/Header.msg":           "uint32 seq\ntime stamp\nstring frame_id",
	"actionlib_msgs/GoalID.msg":     "time stamp\nstring id",
	"actionlib_msgs/GoalStatus.msg": "GoalID goal_id\nuint8 status",
	"p/Loop.msg":                    "M back",
	"p/Big.msg":                     "uint8[1000000] data",
	"p/Stamped.msg":                 "Header header",
}

func read1(text string) (*Message, error) {
	return NewLibrary(Texts{"p/M.msg": text}, common).Message("p/M")
}

func TestMalformedDefinitionsNameTheLineAndTheCause(t *testing.T) {
	for text, want := range map[string]string{
		"int32":                          `p/M.msg:1: expected "type name"`,
		"# fine\nint32 a b":              `p/M.msg:2: expected "type name"`,
		"=":                              `p/M.msg:1: expected "type name"`,
		"int32 9lives":                   `"9lives" is not a name`,
		"int32 a\r\nbool a":              `p/M.msg:2: "a" is defined twice`,
		"int32[-1] a":                    `"int32[-1]" is not a type`,
		"int32[][] a":                    `is not a type`,
		"string<=5 a":                    `expected "type name"`,
		"../../etc a":                    `is not a type`,
		"flaot32 a":                      `p/M.msg:1: no message type "p/flaot32"`,
		"uint8 A=256":                    `"256" is not a value of uint8`,
		"float32 A=":                     `"" is not a value of float32`,
		"time A=1":                       `a constant is a number`,
		"M again":                        "p/M contains itself",
		"Loop[] loops":                   "p/M.msg:1: p/Loop.msg:1: p/M contains itself",
		"int8[99999999999999999999] a":   "more than 4194304 values",
		"Big[1000] a":                    "more than 4194304 values",
		"int32 a\n---\nint32 b":          `p/M.msg:2: one "---" too many`,
		"\x00\xff\xfe garbage \x01 \x02": `p/M.msg:1: expected`,
	} {
		if _, err := read1(text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", text, err, want)
		}
	}
}

func TestNestingIsBounded(t *testing.T) {
	texts := Texts{}
	for i := range 1000 {
		texts[fmt.Sprintf("p/M%d.msg", i)] = fmt.Sprintf("M%d inner", i+1)
	}
	if _, err := NewLibrary(texts).Message("p/M0"); err == nil || !strings.Contains(err.Error(), "more than 64 deep") {
		t.Errorf("got %v", err)
	}
}

func TestAnActionGivesItsMessages(t *testing.T) {
	library := NewLibrary(Texts{"p/Go.action": "int8 x\n---\nint8 y\n---\nint8 z", "p/Half.action": "int8 x\n---"}, common)
	for _, name := range []string{"p/Go", "p/GoAction"} {
		action, err := library.Action(name)
		if err != nil {
			t.Fatal(err)
		}
		got := fmt.Sprint(action.Name, action.Goal.FieldNames(), action.Result.FieldNames(), action.ActionFeedback.FieldNames())
		if got != "p/Go[x] [y] [header status feedback]" {
			t.Error(got)
		}
	}
	if _, err := library.Action("p/Half"); err == nil || !strings.Contains(err.Error(), "has 3 parts") {
		t.Errorf("got %v", err)
	}
}

func TestPayloadsThatDoNotFitAreRefused(t *testing.T) {
	one := term.Int(1)
	for _, c := range []struct {
		typ   string
		value term.Value
		want  string // "" if it fits
	}{
		{"int8", term.Int(-128), ""}, {"int8", term.Int(127), ""}, {"uint64", term.Uint(math.MaxUint64), ""},
		{"float32", term.Float(math.Inf(1)), ""}, {"float32", term.Float(math.NaN()), ""}, {"duration", term.Float(-1.5), ""},
		{"int8", term.Int(128), "x: 128 does not fit int8, a whole number from -128 to 127"},
		{"byte", term.Int(-129), "does not fit byte"},
		{"uint8", term.Int(-1), "does not fit uint8"},
		{"uint32", term.Int(1 << 32), "does not fit uint32"},
		{"int64", term.Uint(1 << 63), "does not fit int64"},
		{"int32", term.Float(1.5), "1.5 does not fit int32"},
		{"int32", term.Float(math.NaN()), "does not fit int32"},
		{"float32", term.Float(1e39), "does not fit float32"},
		{"time", term.Int(-1), "does not fit a time"},
		{"time", term.Float(math.NaN()), "does not fit a time"},
		{"duration", term.Int(1 << 31), "does not fit a duration"},
		{"bool", one, "bool takes a boolean, and this is a number"},
		{"string", one, "string takes text"},
		{"int8[2]", term.List(one), "exactly 2 items"},
		{"Stamped[]", term.List(Record(), Record("header", Record("seq", -1))), "x[1].header.seq: -1 does not fit"},
		{"Header", Record("stmp", 1), `no field "stmp"`},
	} {
		message, err := read1(c.typ + " x")
		if err != nil {
			t.Fatal(err)
		}
		_, err = message.Type().Complete(Record("x", c.value), 0)
		if (err == nil) != (c.want == "") || err != nil && !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s as %s: got %v, want %q", c.value, c.typ, err, c.want)
		}
	}
}

func TestMissingFieldsAreZeroAndEmptyStampsAreNow(t *testing.T) {
	message, _ := read1("Stamped inner\nHeader header\ntime other\nbool[2] flags\nstring[] names")
	got, err := message.Type().Complete(Record("header", Record("stamp", 3)), 7.5)
	want := `{flags: [false, false], header: {frame_id: "", seq: 0, stamp: 3}, inner: {header: {frame_id: "", seq: 0, stamp: 7.5}}, names: [], other: 0}`
	if err != nil || got.String() != want {
		t.Errorf("got %s, %v", got, err)
	}
}

func TestDefinitionsAreFoundHoweverTheyAreKept(t *testing.T) {
	root := t.TempDir()
	utf16Text := []byte{0xff, 0xfe}
	for _, unit := range utf16.Encode([]rune("int8 x # é\r\n")) {
		utf16Text = append(utf16Text, byte(unit), byte(unit>>8))
	}
	for path, text := range map[string]string{
		"src/repo/folder/package.xml": `<?xml version="1.0" encoding="ISO-8859-1"?><package><name>named</name></package>`,
		"src/repo/folder/msg/M.msg":   "\ufeffint8 x\r\n",
		"plain/msg/M.msg":             string(utf16Text),
		"flat/M.msg":                  "int8\tx # \xe9 in Latin-1",
		"old/CATKIN_IGNORE":           "",
		"old/hidden/msg/M.msg":        "int8 x",
		"huge/msg/M.msg":              strings.Repeat("#", maxFileBytes+1),
	} {
		path = filepath.Join(root, path)
		if os.MkdirAll(filepath.Dir(path), 0o700) != nil || os.WriteFile(path, []byte(text), 0o600) != nil {
			t.Fatal(path)
		}
	}
	for _, c := range []struct{ folder, name, want string }{
		{".", "named/M", ""}, {"src/repo/folder", "named/M", ""}, {"src/repo/folder/msg", "named/M", ""},
		{".", "plain/M", ""}, {"plain", "plain/M", ""}, {"plain/msg", "plain/M", ""}, {".", "flat/M", ""},
		{".", "hidden/M", "no message type"}, {".", "huge/M", "larger than 1 MiB"},
	} {
		message, err := NewLibrary(Workspace(filepath.Join(root, c.folder))).Message(c.name)
		if c.want == "" && (err != nil || message.Fields[0].Name != "x") || c.want != "" && (err == nil || !strings.Contains(err.Error(), c.want)) {
			t.Errorf("%s in %s: got %v, want %q", c.name, c.folder, err, c.want)
		}
	}
}

func FuzzDefinition(f *testing.F) {
	f.Add("Header header\nstring S=a # b\nuint8 N=3\nfloat32[3] v\nStamped[] all")
	f.Fuzz(func(t *testing.T, text string) {
		if message, err := read1(text); err == nil && message.size < 10_000 {
			if _, err := message.Type().Complete(term.Value{}, 0); err != nil {
				t.Errorf("an empty payload is refused: %v", err)
			}
		}
	})
}

func TestAFloat32WidensToItsShortestDecimal(t *testing.T) {
	check := func(f float32) {
		want, _ := strconv.ParseFloat(strconv.FormatFloat(float64(f), 'e', -1, 32), 64)
		if got := Widen(f); got != want {
			t.Fatalf("got %v, want %v", got, want)
		}
	}
	for bits := math.Float32bits(1e-4); bits < math.Float32bits(1e6); bits += 2011 {
		check(math.Float32frombits(bits))
		check(-math.Float32frombits(bits &^ 0xfff)) // round in binary, so it may lie halfway between two decimals
	}
	for millimetres := range 30_000 {
		check(float32(millimetres) / 1000)
	}
}
