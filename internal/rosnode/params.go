package rosnode

import (
	"context"
	"encoding/xml"
	"errors"
	"fmt"
	"html"
	"io"
	"math"
	"net/http"
	"strconv"
	"strings"

	"github.com/bdinode/bdinode/term"
)

// Parameters have calls of their own here, as goroslib knows neither lists nor
// dictionaries among them.

const maxParamBytes = 16 << 20

// Param returns a parameter, or the zero Value if it is not set. That of a
// namespace, such as "~", is a record of all the parameters in it.
func (c Config) Param(ctx context.Context, name string) (term.Value, error) {
	return c.paramCall(ctx, "getParam", term.Text(c.Resolve(name)))
}

// SetParam sets a parameter.
func (c Config) SetParam(ctx context.Context, name string, value term.Value) error {
	_, err := c.paramCall(ctx, "setParam", term.Text(c.Resolve(name)), value)
	return err
}

func (c Config) paramCall(ctx context.Context, method string, args ...term.Value) (term.Value, error) {
	body := `<?xml version="1.0"?><methodCall><methodName>` + method + "</methodName><params>"
	for _, arg := range append([]term.Value{term.Text(c.Name)}, args...) {
		body += "<param>" + toXML(arg) + "</param>"
	}
	body += "</params></methodCall>"
	parts, err := exchange(ctx, func(client *http.Client) ([]xmlValue, error) {
		response, err := client.Post("http://"+c.Master+"/RPC2", "text/xml", strings.NewReader(body))
		if err != nil {
			return nil, err
		}
		defer response.Body.Close()
		var reply struct {
			Parts []xmlValue `xml:"params>param>value>array>data>value"`
		}
		if err := xml.NewDecoder(io.LimitReader(response.Body, maxParamBytes)).Decode(&reply); err != nil || len(reply.Parts) != 3 {
			return nil, errors.New("what answers there is not a master")
		}
		return reply.Parts, nil
	})
	if err != nil || !term.Equal(parts[0].value(), term.Int(1)) {
		return term.Value{}, c.masterError(err)
	}
	return parts[2].value(), nil
}

type xmlValue struct {
	Bare  string `xml:",chardata"`
	Typed *struct {
		XMLName xml.Name
		Text    string     `xml:",chardata"`
		Items   []xmlValue `xml:"data>value"`
		Members []struct {
			Name  string   `xml:"name"`
			Value xmlValue `xml:"value"`
		} `xml:"member"`
	} `xml:",any"`
}

func (x xmlValue) value() term.Value {
	if x.Typed == nil {
		return term.Text(x.Bare)
	}
	text := strings.TrimSpace(x.Typed.Text)
	switch x.Typed.XMLName.Local {
	case "boolean":
		return term.Bool(text == "1")
	case "int", "i4", "i8", "double":
		if n, err := strconv.ParseInt(text, 10, 64); err == nil {
			return term.Int(n)
		}
		if f, err := strconv.ParseFloat(text, 64); err == nil {
			return term.Float(f)
		}
	case "array":
		items := make([]term.Value, len(x.Typed.Items))
		for i, item := range x.Typed.Items {
			items[i] = item.value()
		}
		return term.List(items...)
	case "struct":
		fields := make([]term.Field, len(x.Typed.Members))
		for i, member := range x.Typed.Members {
			fields[i] = term.Field{Name: member.Name, Value: member.Value.value()}
		}
		return term.Record(fields...)
	}
	return term.Text(x.Typed.Text)
}

func toXML(v term.Value) string {
	var inner strings.Builder
	switch v.Kind() {
	case term.KindBool:
		if set, _ := v.Bool(); set {
			return "<value><boolean>1</boolean></value>"
		}
		return "<value><boolean>0</boolean></value>"
	case term.KindNumber:
		if n, whole := v.Int(); whole && n >= math.MinInt32 && n <= math.MaxInt32 {
			return fmt.Sprintf("<value><int>%d</int></value>", n)
		}
		f, _ := v.Float()
		return fmt.Sprintf("<value><double>%v</double></value>", f)
	case term.KindList:
		for _, item := range v.Items() {
			inner.WriteString(toXML(item))
		}
		return "<value><array><data>" + inner.String() + "</data></array></value>"
	case term.KindRecord:
		for _, field := range v.Fields() {
			inner.WriteString("<member><name>" + html.EscapeString(field.Name) + "</name>" + toXML(field.Value) + "</member>")
		}
		return "<value><struct>" + inner.String() + "</struct></value>"
	default:
		text, _ := v.Text()
		return "<value><string>" + html.EscapeString(text) + "</string></value>"
	}
}
