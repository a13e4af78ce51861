package source

import (
	"errors"
	"io"
	"regexp"
	"strings"

	"go.yaml.in/yaml/v4"
	"go.yaml.in/yaml/v4/plugin/loaderlimits"

	"github.com/bdinode/bdinode/internal/plan"
)

func (f *File) parseYAML() *Node {
	root := &Node{Kind: Null, Pos: f.pos(0), file: f}
	loader, err := yaml.NewLoader(strings.NewReader(f.Text), yaml.WithPlugin(loaderlimits.New(loaderlimits.DepthValue(MaxDepth))))
	for first := true; err == nil; first = false {
		var document yaml.Node
		if err = loader.Load(&document); err != nil || len(document.Content) == 0 {
			continue
		}
		content := document.Content[0]
		if first {
			if root = newBuilder(f).build(content); root == nil {
				return nil
			}
		} else if content.Kind != yaml.ScalarNode || content.Value != "" {
			f.diags.Errorf(Span{plan.Pos{File: f.Name, Line: document.Line, Col: document.Column}, len("---")},
				"a second YAML document starts here; remove the --- or move what follows to a file of its own")
			f.Partial = true
			return root
		}
	}
	if !errors.Is(err, io.EOF) {
		f.reportSyntax(err)
		return nil
	}
	return root
}

func (f *File) reportSyntax(err error) {
	pos, message := f.pos(0), err.Error()
	if failure, ok := errors.AsType[*yaml.LoadError](err); ok {
		mark := failure.Mark
		message = failure.Message
		end := f.pos(len(strings.TrimRightFunc(f.Text, isBlank)))
		if context := failure.ContextMark.Line; context > 0 && context <= end.Line && (mark.Line > end.Line || blamesContext(failure)) {
			mark = failure.ContextMark
			message += " " + failure.ContextMsg + " that starts here"
		}
		if mark.Line > end.Line {
			pos = end
		} else if mark.Line > 0 {
			pos.Line, pos.Col = mark.Line, max(mark.Column, 1)
		}
	}
	if strings.Contains(message, "exceeded max depth") {
		f.diags.Errorf(Span{pos, 1}, tooDeep, MaxDepth)
		return
	}
	if oddSpaceNote(f.Line(pos.Line)) == "" && oddSpaceNote(f.Line(pos.Line-1)) != "" {
		// The odd space joined that line to this one.
		pos.Line, pos.Col, message = pos.Line-1, 1, "this line runs on into the next"
	}
	f.diags.Errorf(Span{pos, 1}, "not valid YAML: %s%s", message, syntaxHint(message, f.Line(pos.Line)))
}

// blamesContext reports whether the parser noticed the fault only on a later line.
func blamesContext(failure *yaml.LoadError) bool {
	return failure.ContextMark.Line < failure.Mark.Line &&
		(strings.Contains(failure.Message, "expected ':'") || strings.Contains(failure.Message, "expected ','") ||
			strings.Contains(failure.Message, "unexpected"))
}

var (
	bareTemplate   = regexp.MustCompile(`[\[{][^"']*\$\{`)
	bracketInFlow  = regexp.MustCompile(`[\[{].*(\w\[|[=(] ?[\[{]|\bin \[|, *["'][^"']*["']\))`)
	startsLikeYAML = regexp.MustCompile(`: +(["'].*["']|\[.*\]|\{.*\}) *[^\s,\]}#]|: +[*%@!&>|-]`)
)

func syntaxHint(message, line string) string {
	switch indent := line[:len(line)-len(strings.TrimLeft(line, " -\t"))]; {
	case strings.Contains(indent, "\t"):
		return "; this line is indented with a tab, and YAML needs spaces"
	case strings.HasPrefix(line, "```"):
		return "; this is a Markdown fence, so remove it and the one that closes it"
	case bareTemplate.MatchString(line):
		return "; within [ ] or { }, text with ${...} needs quotes"
	case strings.Contains(message, "mapping values") && strings.Count(line, ": ") > 1:
		return `; a value that holds ": " needs quotes round all of it`
	case bracketInFlow.MatchString(line), startsLikeYAML.MatchString(line):
		return "; if this is a condition, a term or text, put quotes round all of it"
	case strings.Contains(message, "mapping values"), strings.Contains(message, "expected key"), strings.Contains(message, "'-'"):
		return "; check the indentation, and that the line before has its colon"
	}
	return ""
}
