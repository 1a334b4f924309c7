package model

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"

	"neurofit/internal/filekind"
	"neurofit/internal/textfile"
	"neurofit/lib/recording"
)

const (
	// FormatVersion is the version of the model files that Save writes. Load
	// opens this and every earlier one.
	FormatVersion = 1

	formatName  = "neurofit-model"
	maxFileSize = 512 << 20 // Bytes.
)

// File is a fitted model with its provenance, stored as one JSON document.
// Settings, Report and Model are the JSON forms of the method's own types.
type File struct {
	Format   string          `json:"format"`
	Version  int             `json:"format_version"`
	Method   string          `json:"method"`
	Units    Units           `json:"units"`
	Training []Source        `json:"training"`
	Seen     []Seen          `json:"seen,omitempty"`     // By cell. A file from an early release lacks it.
	Warnings []string        `json:"warnings,omitempty"` // What the fit told its user.
	Choice   *Choice         `json:"choice,omitempty"`   // If the method was chosen from the data.
	Settings json.RawMessage `json:"settings"`
	Report   json.RawMessage `json:"report"`
	Model    json.RawMessage `json:"model,omitempty"`

	path string
}

// Choice says why a file's method was chosen.
type Choice struct {
	Protocol string  `json:"protocol"`
	HeldOut  string  `json:"held_out"`
	Measure  string  `json:"measure"` // What an entry's error is.
	Tried    []Entry `json:"tried"`
	Reason   string  `json:"reason"`
}

// Entry is one method that was tried.
type Entry struct {
	Method  string   `json:"method"`
	Error   *float64 `json:"error,omitempty"` // On the held-out data.
	Failure string   `json:"failure,omitempty"`
}

// Units names the units of a model's inputs and outputs.
type Units struct {
	Time    string                `json:"time"`
	Voltage string                `json:"voltage"`
	Current recording.CurrentUnit `json:"current"`
}

// Source identifies one training sweep.
type Source struct {
	Name    string  `json:"name"`
	SHA256  string  `json:"sha256"` // See recording.Recording.Hash.
	Samples int     `json:"samples"`
	Step    float64 `json:"step_ms"`
}

// Pack puts the arguments and results of a method's Fit into a file. It fails if any
// of them holds a NaN or an infinity.
func Pack[S, R, M any](
	method string, training []recording.Recording, settings S, report R, fitted M, warnings []string,
) (File, error) {
	f := File{Format: formatName, Version: FormatVersion, Method: method, Warnings: warnings}
	f.Units = Units{Time: "ms", Voltage: "mV"}
	for _, r := range training {
		f.Units.Current = r.Unit
		f.Training = append(f.Training, Source{Name: filepath.Base(r.Name), SHA256: r.Hash(), Samples: r.Len(), Step: r.Step})
	}
	var errs [3]error
	f.Settings, errs[0] = json.Marshal(settings)
	f.Report, errs[1] = json.Marshal(report)
	f.Model, errs[2] = json.Marshal(fitted)
	if err := errors.Join(errs[:]...); err != nil {
		return File{}, fmt.Errorf("cannot store the %s model: %w", method, err)
	}
	return f, nil
}

// Save writes the file atomically. It replaces only another model.
func (f File) Save(path string) error { return filekind.Model.Write(path, f.Encode) }

// Encode writes the content of Save's file.
func (f File) Encode(w io.Writer) error { return json.NewEncoder(w).Encode(f) }

// Load reads a model file and checks its envelope. Decode unpacks the model.
func Load(path string) (File, error) {
	content, err := readLimited(path)
	if err != nil {
		return File{}, err
	}
	content = bytes.TrimSpace(content)
	if len(content) == 0 {
		return File{}, fmt.Errorf("%s: the model file is empty; copy it again, or fit again", path)
	}
	f := File{path: path}
	err = json.Unmarshal(content, &f)
	syntax, isSyntax := errors.AsType[*json.SyntaxError](err)
	switch {
	case isSyntax && content[0] == '{' && syntax.Offset >= int64(len(content)):
		return File{}, fmt.Errorf("%s: the model file is truncated after %d bytes; copy it again, or fit again", path, len(content))
	case isSyntax && content[0] == '{':
		return File{}, f.damaged(fmt.Errorf("at byte %d: %w", syntax.Offset, err))
	case f.Format != formatName:
		return File{}, fmt.Errorf("%s: not a neurofit model file; make one with `neurofit fit`", path)
	case f.Version > FormatVersion:
		return File{}, fmt.Errorf("%s: format version %d is newer than this neurofit reads (%d); upgrade neurofit",
			path, f.Version, FormatVersion)
	case err != nil:
		return File{}, f.damaged(err)
	case f.Version < 1 || f.Method == "" || len(f.Model) == 0 || string(f.Model) == "null":
		return File{}, f.damaged(errors.New("it lacks its version, method or model"))
	}
	return f, nil
}

// Decode unpacks the model in f as the method's type M.
func Decode[M any](f File) (*M, error) { return decodePart[M](f, f.Model) }

// DecodeReport unpacks the fit's report in f as the method's type R.
func DecodeReport[R any](f File) (*R, error) { return decodePart[R](f, f.Report) }

func decodePart[T any](f File, part json.RawMessage) (*T, error) {
	value := new(T)
	if err := json.Unmarshal(part, value); err != nil {
		return nil, f.damaged(err)
	}
	return value, nil
}

func (f File) damaged(cause error) error {
	return fmt.Errorf("%s: the model file is damaged (%w); copy it again, or fit again", f.path, cause)
}

func readLimited(path string) ([]byte, error) {
	info, err := os.Stat(path)
	if err != nil {
		return nil, fmt.Errorf("cannot open the model: %w", err)
	}
	if !info.Mode().IsRegular() || info.Size() > maxFileSize {
		return nil, fmt.Errorf("%s: not a model file, which is an ordinary file of at most %d MB", path, maxFileSize>>20)
	}
	file, err := os.Open(path)
	if err != nil {
		return nil, fmt.Errorf("cannot open the model: %w", err)
	}
	defer file.Close()
	return textfile.ReadAll(file, textfile.UTF8)
}
