package ledger

import (
	"bytes"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"neurofit/internal/atomicfile"
)

// The files of a ledger in a folder: the rows, and the numbers behind their text.
const (
	ClaimsFile = "claims.csv"
	ChecksFile = "checks.csv"
)

var columns = []string{
	"id", "method", "item", "claim", "paper", "ours", "criterion", "verdict", "data", "scale",
	"kind", "repeats", "interval", "control", "cause",
}

var checkColumns = []string{
	"id", "quantity", "criterion", "control", "repeats",
	"value", "low", "high", "criterion_low", "criterion_high", "control_value", // As in Check.numbers.
}

// Read parses a ledger in the form of claims.csv.
func Read(r io.Reader) (Ledger, error) {
	records, err := csv.NewReader(r).ReadAll()
	if err != nil {
		return nil, err
	}
	if len(records) == 0 || !slices.Equal(records[0], columns) {
		return nil, fmt.Errorf("the first line must be %s", strings.Join(columns, ","))
	}
	var rows Ledger
	for _, record := range records[1:] {
		field := func(column string) string { return record[slices.Index(columns, column)] }
		claim := Claim{
			ID:    field("id"),
			Item:  field("item"),
			Text:  field("claim"),
			Paper: field("paper"),
			Data:  Data(field("data")),
			Kind:  Kind(field("kind")),
			Cause: Cause(field("cause")),
		}
		rows = append(rows, Row{
			Claim:     claim,
			Method:    field("method"),
			Ours:      field("ours"),
			Criterion: field("criterion"),
			Verdict:   Verdict(field("verdict")),
			Scale:     field("scale"),
			Repeats:   field("repeats"),
			Interval:  field("interval"),
			Control:   field("control"),
		})
	}
	return rows, nil
}

// Write writes l in the form of claims.csv.
func (l Ledger) Write(w io.Writer) error {
	t := Table{Columns: columns}
	for _, r := range l {
		t.Add(r.ID, r.Method, r.Item, r.Text, r.Paper, r.Ours, r.Criterion, string(r.Verdict), string(r.Data), r.Scale,
			string(r.Kind), r.Repeats, r.Interval, r.Control, string(r.Cause))
	}
	return t.WriteCSV(w)
}

// Save writes both files of l into dir.
func (l Ledger) Save(dir string) error {
	checks := Table{Columns: checkColumns}
	for _, row := range l {
		for _, c := range row.Checks {
			line := []string{row.ID, c.Name, c.Criterion.text, c.Control.Name, strconv.Itoa(c.Repeats)}
			for _, number := range c.numbers() {
				line = append(line, strconv.FormatFloat(*number, 'g', -1, 64))
			}
			checks.Add(line...)
		}
	}
	if err := atomicfile.Write(filepath.Join(dir, ClaimsFile), l.Write); err != nil {
		return err
	}
	return atomicfile.Write(filepath.Join(dir, ChecksFile), checks.WriteCSV)
}

// numbers lists the fields behind the last of checkColumns.
func (c *Check) numbers() []*float64 {
	return []*float64{&c.Value, &c.Low, &c.High, &c.Criterion.low, &c.Criterion.high, &c.Control.Value}
}

// Load reads what Save wrote into dir. A file that is not there counts as empty.
func Load(dir string) (rows Ledger, err error) {
	err = readFile(filepath.Join(dir, ClaimsFile), func(r io.Reader) error {
		rows, err = Read(r)
		return err
	})
	if err != nil {
		return nil, err
	}
	return rows, readFile(filepath.Join(dir, ChecksFile), rows.readChecks)
}

func readFile(path string, parse func(io.Reader) error) error {
	content, err := os.ReadFile(path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	} else if err != nil {
		return err
	}
	if err := parse(bytes.NewReader(content)); err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	return nil
}

func (l Ledger) readChecks(r io.Reader) error {
	records, err := csv.NewReader(r).ReadAll()
	if err != nil {
		return err
	}
	if len(records) == 0 || !slices.Equal(records[0], checkColumns) {
		return fmt.Errorf("the first line must be %s", strings.Join(checkColumns, ","))
	}
	for line, f := range records[1:] {
		c := Check{Name: f[1], Criterion: Criterion{text: f[2]}, Control: Control{Name: f[3]}}
		c.Repeats, err = strconv.Atoi(f[4])
		for k, number := range c.numbers() {
			if err == nil {
				*number, err = strconv.ParseFloat(f[5+k], 64)
			}
		}
		if err != nil {
			return fmt.Errorf("line %d: %w", line+2, err)
		}
		if i := l.index(f[0]); i >= 0 {
			l[i].Checks = append(l[i].Checks, c)
		}
	}
	return nil
}
