package cli

import (
	"encoding/json"
	"io"

	"github.com/bdinode/bdinode/internal/source"
)

// checkReport is what `check --format json` prints.
type checkReport struct {
	Version     int              `json:"version"`
	Errors      int              `json:"errors"`
	Warnings    int              `json:"warnings"`
	Diagnostics []jsonDiagnostic `json:"diagnostics"`
}

type jsonDiagnostic struct {
	Severity string `json:"severity"`
	File     string `json:"file"`
	Line     int    `json:"line"`
	Column   int    `json:"column"`
	Message  string `json:"message"`
}

// reportAsJSON returns errReported if there is an error among the diagnostics.
func reportAsJSON(out io.Writer, diags *source.Diagnostics) error {
	report := checkReport{Version: 1, Diagnostics: []jsonDiagnostic{}}
	report.Errors, report.Warnings = diags.Counts()
	for _, d := range diags.All() {
		entry := jsonDiagnostic{Severity: "error", File: d.Pos.File, Line: d.Pos.Line, Message: d.Message}
		if d.Warning {
			entry.Severity = "warning"
		}
		if d.Pos.Line > 0 {
			entry.Column = max(d.Pos.Col, 1)
		}
		report.Diagnostics = append(report.Diagnostics, entry)
	}
	encoder := json.NewEncoder(out)
	encoder.SetEscapeHTML(false)
	encoder.SetIndent("", "  ")
	if err := encoder.Encode(report); err != nil || !diags.HasErrors() {
		return err
	}
	return errReported
}
