package source

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/bdinode/bdinode/internal/plan"
)

// maxDiagnostics bounds the errors, and the warnings, that are kept. The rest are only counted.
const maxDiagnostics = 1000

// Span is a place and how many characters it covers. With no Width, it covers the word that starts there.
type Span struct {
	Pos   plan.Pos
	Width int
}

// Diagnostic is an error or a warning.
type Diagnostic struct {
	Span
	Warning bool
	Message string
}

// String returns "file:line:col: message", without the source line.
func (d Diagnostic) String() string {
	place := d.Pos.String()
	if d.Pos.Line > 0 {
		place += fmt.Sprintf(":%d", max(d.Pos.Col, 1))
	}
	if place != "" {
		place += ": "
	}
	if d.Warning {
		place += "warning: "
	}
	return printable(place + d.Message)
}

// Diagnostics collects errors and warnings. The zero value is ready for use.
type Diagnostics struct {
	list             []Diagnostic
	seen             map[Diagnostic]bool
	files            map[string]*File
	order            map[string]int
	errors, warnings int
	reports          int
}

func (d *Diagnostics) register(f *File) {
	if d.files == nil {
		d.files, d.order = map[string]*File{}, map[string]int{}
	}
	d.files[f.Name], d.order[f.Name] = f, len(d.order)+1
}

// Errorf reports an error.
func (d *Diagnostics) Errorf(at Span, format string, args ...any) {
	d.reports++
	d.add(Diagnostic{at, false, fmt.Sprintf(format, args...)}, &d.errors)
}

// Warnf reports what is legal and probably not meant.
func (d *Diagnostics) Warnf(at Span, format string, args ...any) {
	d.add(Diagnostic{at, true, fmt.Sprintf(format, args...)}, &d.warnings)
}

func (d *Diagnostics) add(diagnostic Diagnostic, count *int) {
	if d.seen[diagnostic] {
		return
	}
	if *count++; *count > maxDiagnostics {
		return
	}
	if d.seen == nil {
		d.seen = map[Diagnostic]bool{}
	}
	d.seen[diagnostic] = true
	if f := d.files[diagnostic.Pos.File]; f != nil && !diagnostic.Warning {
		diagnostic.Message += oddSpaceNote(f.Line(diagnostic.Pos.Line))
	}
	d.list = append(d.list, diagnostic)
}

// Mark returns a number that rises with each call of Errorf, even for an error
// that is a duplicate. Compare two marks to see whether some work went wrong.
func (d *Diagnostics) Mark() int { return d.reports }

// HasErrors reports whether there is an error.
func (d *Diagnostics) HasErrors() bool { return d.errors > 0 }

// Counts returns the number of errors and of warnings.
func (d *Diagnostics) Counts() (errs, warnings int) { return d.errors, d.warnings }

// All returns the errors and warnings by place, with files in the order in which they were read.
func (d *Diagnostics) All() []Diagnostic {
	sorted := slices.Clone(d.list)
	slices.SortStableFunc(sorted, func(a, b Diagnostic) int {
		return cmp.Or(cmp.Compare(d.order[a.Pos.File], d.order[b.Pos.File]),
			cmp.Compare(a.Pos.Line, b.Pos.Line), cmp.Compare(a.Pos.Col, b.Pos.Col))
	})
	return sorted
}

// String renders every error and warning with its source line. Each ends in a newline.
func (d *Diagnostics) String() string { return d.render(true) }

// Err returns the errors, rendered as by String, as one error; or nil if there is none.
func (d *Diagnostics) Err() error {
	if !d.HasErrors() {
		return nil
	}
	return errors.New(strings.TrimSuffix(d.render(false), "\n"))
}

func (d *Diagnostics) render(warnings bool) string {
	var out strings.Builder
	for _, diagnostic := range d.All() {
		if warnings || !diagnostic.Warning {
			out.WriteString(d.Render(diagnostic))
		}
	}
	if more := d.errors - maxDiagnostics; more > 0 {
		fmt.Fprintf(&out, "and %d more errors\n", more)
	}
	if more := d.warnings - maxDiagnostics; more > 0 && warnings {
		fmt.Fprintf(&out, "and %d more warnings\n", more)
	}
	return out.String()
}
