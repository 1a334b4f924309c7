package compartment

import (
	"bytes"
	"embed"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"os"
	"slices"
	"strings"

	"neurofit/internal/textfile"

	"github.com/BurntSushi/toml"
)

const maxFileSize = 1 << 18 // Bytes; the largest built-in model takes 5,000.

//go:embed models/*.toml
var builtIn embed.FS

// Names lists the built-in models.
func Names() []string {
	return []string{
		"rvlm", "errm1", "errm2", "errm3", "errm4", "ca1", // RPDA's paper.
		"nakl", "wang", "morris-lecar", "stg", "da", "general",
	}
}

// Named returns a built-in model: the brainstem neuron "rvlm" of Wells et al.
// (2024), its deliberately wrong variants "errm1" to "errm4", their hippocampal
// "ca1" with values of our own, the Hodgkin-Huxley-like "nakl", "wang" and
// "morris-lecar" of Fisco-Compte et al. (2024), or "stg" and "da" of Brandoit et al.
func Named(name string) (Description, error) {
	name = strings.ToLower(name)
	if variant, ok := wrongModels[name]; ok {
		return variant.describe(name)
	}
	if !slices.Contains(Names(), name) {
		choices := strings.Join(Names(), ", ")
		return Description{}, fmt.Errorf("there is no built-in model %q; choose one of %s", name, choices)
	}
	text, err := builtIn.ReadFile("models/" + name + ".toml")
	if err != nil {
		return Description{}, err
	}
	return Parse(text)
}

// Load returns the built-in model of that name or, failing that, the model in
// the TOML file at that path.
func Load(nameOrPath string) (Description, error) {
	if slices.Contains(Names(), strings.ToLower(nameOrPath)) {
		return Named(nameOrPath)
	}
	file, err := os.Open(nameOrPath)
	if errors.Is(err, fs.ErrNotExist) {
		choices := strings.Join(Names(), ", ")
		return Description{}, fmt.Errorf("%s is neither a file nor a built-in model (%s)", nameOrPath, choices)
	}
	if err != nil {
		return Description{}, err
	}
	defer file.Close()
	limited := io.LimitReader(file, 2*maxFileSize+4) // Even in UTF-16, what this cuts off is too long for Parse.
	text, err := textfile.ReadAll(limited, textfile.UTF8)
	if err != nil {
		return Description{}, err
	}
	d, err := Parse(text)
	if err != nil {
		return Description{}, fmt.Errorf("%s: %w", nameOrPath, err)
	}
	return d, nil
}

// Parse reads and checks a description in TOML.
func Parse(text []byte) (Description, error) {
	if len(text) > maxFileSize {
		const doubt = "is this another kind of file?"
		return Description{}, fmt.Errorf("a model description has at most %d kB; %s", maxFileSize>>10, doubt)
	}
	if bytes.IndexByte(text, 0) >= 0 {
		return Description{}, errors.New("this is not UTF-8 text; save the model description as UTF-8")
	}
	d, err := decode(string(text))
	if err != nil {
		return Description{}, locateDecoding(string(text), err)
	}
	return d, locateFault(string(text), d.Check())
}

func decode(text string) (d Description, err error) {
	meta, err := toml.Decode(text, &d)
	if unknown := meta.Undecoded(); err == nil && len(unknown) > 0 {
		err = fmt.Errorf("unknown key %q; check its spelling and the table it stands under", unknown[0].String())
	}
	return d, err
}

// UnmarshalTOML reads a plain number, or a table of value, min and max.
func (q *Quantity) UnmarshalTOML(decoded any) error {
	fields, isTable := decoded.(map[string]any)
	if !isTable {
		fields = map[string]any{"value": decoded}
	}
	for _, key := range slices.Sorted(maps.Keys(fields)) {
		place := map[string]*float64{"value": &q.Value, "min": &q.Min, "max": &q.Max}[strings.ToLower(key)]
		if place == nil {
			return fmt.Errorf("unknown key %q; a quantity has value, min and max", key)
		}
		switch number := fields[key].(type) {
		case int64:
			*place = float64(number)
		case float64:
			*place = number
		default:
			const example = "{ value = 69, min = 0, max = 100 }"
			return errors.New("a quantity is a number without quotes or unit, or a table such as " + example)
		}
	}
	return nil
}

// UnmarshalTOML reads a formula in quotes, or a plain number.
func (f *Formula) UnmarshalTOML(decoded any) error {
	switch decoded.(type) {
	case string, int64, float64:
		*f = Formula(fmt.Sprint(decoded))
		return nil
	}
	return errors.New("a formula stands in quotes; to fit a number in it, name that under [constants]")
}
