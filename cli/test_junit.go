package cli

import (
	"encoding/xml"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/bdinode/bdinode/internal/plan"
	"github.com/bdinode/bdinode/internal/scenario"
)

// junitReport is the JUnit XML of one call of `test`: a suite for each agent,
// and a case for each test under each policy.
type junitReport struct {
	XMLName xml.Name `xml:"testsuites"`
	junitCounts
	Suites []*junitSuite `xml:"testsuite"`
}

type junitCounts struct {
	Tests    int `xml:"tests,attr"`
	Failures int `xml:"failures,attr"`
	Errors   int `xml:"errors,attr"`
}

type junitSuite struct {
	Name string `xml:"name,attr"`
	junitCounts
	Cases []junitCase `xml:"testcase"`
}

type junitCase struct {
	Name    string        `xml:"name,attr"`
	Class   string        `xml:"classname,attr"`
	File    string        `xml:"file,attr,omitempty"`
	Line    int           `xml:"line,attr,omitempty"`
	Seconds string        `xml:"time,attr,omitempty"`
	Failure *junitProblem `xml:"failure"`
	Error   *junitProblem `xml:"error"`
}

type junitProblem struct {
	Message string `xml:"message,attr"`
	Text    string `xml:",chardata"`
}

// createJUnitFile comes before the tests, so that a wrong path is told at once and no older report is left standing.
func createJUnitFile(path string) (*os.File, error) {
	if extension := strings.ToLower(filepath.Ext(path)); extension == ".yaml" || extension == ".yml" {
		return nil, wrongCall("--junit would overwrite %s; name the report after it, as in --junit report.xml", path)
	}
	if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
		return nil, fmt.Errorf("cannot write the report: %w", err)
	}
	file, err := os.Create(path)
	if err != nil {
		return nil, fmt.Errorf("cannot write the report: %w", err)
	}
	return file, nil
}

func (r *junitReport) addAgent(files []string) {
	r.Suites = append(r.Suites, &junitSuite{Name: strings.Join(files, " ")})
}

// addResult adds a test of the latest agent. It passed if failure is nil.
func (r *junitReport) addResult(name string, at plan.Pos, took time.Duration, failure *scenario.Failure) {
	c := junitCase{Name: name, File: at.File, Line: at.Line, Seconds: fmt.Sprintf("%.3f", took.Seconds())}
	if failure != nil {
		message := fmt.Sprintf("%s: expected %s; happened: %s", failure.Pos, failure.Expected, failure.Happened)
		c.Failure = &junitProblem{message, failure.String()}
	}
	r.add(c)
}

// addUntested says why the latest agent has no results.
func (r *junitReport) addUntested(why string) {
	firstLine, _, _ := strings.Cut(why, "\n")
	r.add(junitCase{Name: "the agent loads, and has tests", Error: &junitProblem{firstLine, why}})
}

func (r *junitReport) add(c junitCase) {
	suite := r.Suites[len(r.Suites)-1]
	c.Class = suite.Name
	suite.Cases = append(suite.Cases, c)
	for _, counts := range []*junitCounts{&r.junitCounts, &suite.junitCounts} {
		counts.Tests++
		if c.Failure != nil {
			counts.Failures++
		}
		if c.Error != nil {
			counts.Errors++
		}
	}
}

// save writes the report, and closes the file.
func (r *junitReport) save(file *os.File) error {
	text, err := xml.MarshalIndent(r, "", "  ")
	if err == nil {
		_, err = fmt.Fprintf(file, "%s%s\n", xml.Header, text)
	}
	if err = errors.Join(err, file.Close()); err != nil {
		return fmt.Errorf("cannot write the report: %w", err)
	}
	return nil
}
