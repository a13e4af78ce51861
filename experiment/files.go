package experiment

import (
	"bytes"
	"encoding/csv"
	"encoding/json"
	"strconv"
)

// File is one of the files that hold a result.
type File struct {
	Name    string
	Content []byte
}

// Files returns the result as JSON, as CSV and as SVG plots.
func (r *Result) Files() ([]File, error) {
	whole, err := json.MarshalIndent(r, "", "  ")
	if err != nil {
		return nil, err
	}
	files := []File{
		{r.Experiment + ".json", append(whole, '\n')},
		{r.Experiment + ".csv", asCSV(r.tableRecords())},
		{r.Experiment + "-guards.csv", asCSV(r.guardRecords())},
	}
	for i := range r.Tables {
		files = append(files, File{r.Experiment + "-" + r.Tables[i].Name + ".svg", plotTable(&r.Tables[i], r.Runs)})
	}
	if r.Growth != nil {
		files = append(files, File{"growth.csv", asCSV(r.growthRecords())}, File{"growth.svg", plotGrowth(r.Growth)})
	}
	return files, nil
}

var statHeader = []string{"measure", "n", "sum", "mean", "sd", "min", "max"}

func (s *Stat) record(key string) []string {
	record := []string{key, strconv.Itoa(s.N)}
	for _, x := range []float64{s.Sum, s.Mean, s.SD, s.Min, s.Max} {
		record = append(record, exact(x))
	}
	return record
}

func (r *Result) tableRecords() [][]string {
	records := [][]string{append([]string{"table", "row"}, statHeader...)}
	for _, table := range r.Tables {
		for _, row := range table.Rows {
			for _, column := range table.columns {
				stat := row.Stats[column.key]
				records = append(records, append([]string{table.Name, row.Name}, stat.record(column.key)...))
			}
		}
	}
	return records
}

func (r *Result) guardRecords() [][]string {
	records := [][]string{{"source", "goal", "condition", "irrational", "runs", "runs_with_irrational", "finished", "commands"}}
	for _, g := range r.Guards {
		records = append(records, []string{
			g.Source, g.Goal, g.Condition, strconv.Itoa(g.Irrational), strconv.Itoa(g.Runs), strconv.Itoa(g.Spoilt),
			exact(g.Finished), exact(g.Commands),
		})
	}
	return records
}

func (r *Result) growthRecords() [][]string {
	records := [][]string{append([]string{"policy", "assumptions"}, statHeader...)}
	for _, curve := range r.Growth {
		for _, chain := range curve.Chains {
			for _, column := range chainColumns {
				stat := chain.Stats[column.key]
				records = append(records, append([]string{string(curve.Policy), strconv.Itoa(chain.Assumptions)}, stat.record(column.key)...))
			}
		}
	}
	return records
}

func exact(x float64) string { return strconv.FormatFloat(x, 'f', -1, 64) }

func asCSV(records [][]string) []byte {
	var b bytes.Buffer
	_ = csv.NewWriter(&b).WriteAll(records) // a buffer takes any write
	return b.Bytes()
}
