package ros2msg

import (
	"strings"
	"testing"

	"github.com/bdinode/bdinode/internal/fields"
	"github.com/bdinode/bdinode/internal/rosmsg"
	"github.com/bdinode/bdinode/term"
)

func sample(t testing.TB) *rosmsg.Message {
	message, err := rosmsg.NewLibrary(translated{rosmsg.Texts{
		"a/Sample.msg": "Inner inner\nInner[] more\nfloat32 level\nuint8[] data\nbyte[<=2] octets\nbuiltin_interfaces/Duration span\nuint64 big\nstring text",
		"a/Inner.msg":  "std_msgs/msg/Header header\nfloat64 w 1",
	}}, essentials).Message("a/Sample")
	if err != nil {
		t.Fatal(err)
	}
	return message
}

func parse(t *testing.T, json string) (v term.Value) {
	if err := v.UnmarshalJSON([]byte(json)); err != nil {
		t.Fatal(err)
	}
	return v
}

func TestEncode(t *testing.T) {
	for _, c := range []struct {
		message       *rosmsg.Message
		payload, want string
	}{
		{sample(t), `{}`, `{"inner":{"header":{}}}`},
		{sample(t), `{"inner": {"header": {"stamp": 0}}, "more": [{}]}`, `{"inner":{"header":{}},"more":[{"header":{}}]}`},
		{sample(t), `{"span": -1.25, "data": [1, 255], "big": 3.0}`, `{"big":3,"data":[1,255],"inner":{"header":{}},"span":{"nanosec":750000000,"sec":-2}}`},
		{sample(t), `{"span": {"sec": 2}, "more": [{"header": {"stamp": {"sec": 1700000000, "nanosec": 1}}}]}`,
			`{"inner":{"header":{}},"more":[{"header":{"stamp":{"nanosec":1,"sec":1700000000}}}],"span":{"sec":2}}`},
		{sample(t), `{"span": {"nanosec": -1}}`, `span: nanosec: -1 does not fit`},
		{sample(t), `{"data": [256]}`, `data[0]: 256 does not fit`},
		{sample(t), `{"level": 1e999}`, `JSON has no way to write`},
		{nil, `{"pose": {"header": {"stamp": 2.5}}, "stamp": 1}`, `{"pose":{"header":{"stamp":{"nanosec":500000000,"sec":2}}},"stamp":1}`},
		{nil, `{"header": {"stamp": 0}}`, `{"header":{}}`},
		{nil, `"hello"`, `a payload is a record`},
	} {
		got, err := Encode(parse(t, c.payload), c.message)
		if string(got) != c.want && (err == nil || !strings.HasPrefix(err.Error(), c.want)) {
			t.Errorf("%s gave %s, %v; want %s", c.payload, got, err, c.want)
		}
	}
}

func TestDecode(t *testing.T) {
	const sent = `{"level": 0.20000000298023224, "data": "AQL/", "octets": [7], "span": {"sec": -2, "nanosec": 750000000},
		"big": 18446744073709551615, "text": "AQL/", "inner": {"w": null}}`
	for _, c := range []struct {
		message  *rosmsg.Message
		selected fields.Selection
		want     string
	}{
		{sample(t), nil, `{"level": 0.2, "data": [1, 2, 255], "octets": [7], "span": -1.25, "big": 18446744073709551615, "text": "AQL/", "inner": {}}`},
		{sample(t), fields.Select("level"), `{"level": 0.2}`},
		{nil, fields.Select("span").Union(fields.Select("data")), `{"span": -1.25, "data": "AQL/"}`},
	} {
		if got, err := Decode([]byte(sent), c.message, c.selected); err != nil || !term.Equal(got, parse(t, c.want)) {
			t.Errorf("got %s, %v; want %s", got, err, c.want)
		}
	}
}

func TestDecodeRefuses(t *testing.T) {
	image := `{"level": 1, "data": "` + strings.Repeat("AAAA", maxValues/3+1) + `"}`
	for sent, want := range map[string]string{
		`null`: "not a JSON object", `{"data": "?"}`: "base64", image: "limit",
		`{"a": ` + strings.Repeat("[", 300) + strings.Repeat("]", 300) + `}`: "deeper",
	} {
		if _, err := Decode([]byte(sent), sample(t), nil); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.40s gave %v, want %q", sent, err, want)
		}
	}
	if _, err := Decode([]byte(image), sample(t), fields.Select("level")); err != nil {
		t.Errorf("a field that is not read counted: %v", err)
	}
}

func FuzzDecode(f *testing.F) {
	f.Add(`{"data": "AQL/", "more": [{"header": {"stamp": {"sec": 1, "nanosec": 2}}}, null], "level": 1e99}`)
	message := sample(f)
	f.Fuzz(func(t *testing.T, sent string) {
		if got, err := Decode([]byte(sent), message, nil); (err == nil) != (got.Kind() == term.KindRecord) {
			t.Errorf("got %s, %v", got, err)
		}
	})
}
