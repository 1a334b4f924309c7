package page

import (
	"cmp"
	"errors"
	"fmt"
	"net/url"
	"slices"
	"strconv"
	"strings"

	"neurofit/lib/dic"
	"neurofit/lib/dic/survey"
	"neurofit/lib/recording/recfile"
)

// request is an upload with its settings.
type request struct {
	name     string
	reading  recfile.SpikeOptions
	content  []byte
	model    *dic.Model
	settings survey.Settings
	stated   bool // The file states its unit of time. It is known once the file has been read.
}

// parseRequest reads the settings of the page's form.
func parseRequest(query url.Values) (q request, err error) {
	q.name = cmp.Or(query.Get("name"), "the file")
	q.reading, err = parseReading(query)
	if err != nil {
		return q, err
	}
	size, err := strconv.Atoi(query.Get("size"))
	if err != nil || size < 1 || size > maxNeurons {
		return q, fmt.Errorf("the number of neurons must be a whole number from 1 to %d", maxNeurons)
	}
	seed, err := strconv.ParseUint(cmp.Or(query.Get("seed"), "0"), 10, 64)
	if err != nil {
		return q, errors.New("the seed must be a whole number, 0 or more")
	}
	q.settings.Settings = dic.Settings{
		Size:         size,
		Seed:         seed,
		SharedTarget: query.Has("shared"),
	}
	q.model, err = dic.Pretrained(query.Get("model"))
	if err == nil && query.Has("simulate") {
		q.settings.Protocol = new(q.model.Family().Protocol())
	}
	return q, err
}

// parseReading reads the settings that say how the file is laid out.
func parseReading(query url.Values) (recfile.SpikeOptions, error) {
	reading := recfile.SpikeOptions{
		TimeUnit:   query.Get("unit"),
		Column:     strings.TrimSpace(query.Get("column")),
		Trains:     recfile.Layout(query.Get("trains")),
		OptionName: optionName,

		KeepStatedUnit: true, // The form may still hold the choice for an earlier file.
	}
	if cells := strings.TrimSpace(query.Get("cells")); cells != "" {
		reading.CellColumns = strings.Split(cells, ",")
	}
	if !slices.Contains([]string{"", "ms", "s", "us"}, reading.TimeUnit) {
		return reading, errors.New("the unit of time must be ms, s or us")
	}
	if rate := query.Get("rate"); rate != "" {
		hertz, err := strconv.ParseFloat(rate, 64)
		if err != nil || !(hertz >= 1 && hertz <= 1e9) {
			return reading, errors.New("the sampling rate must be a number of Hz, from 1 up")
		}
		reading.Step = 1000 / hertz
	}
	return reading, nil
}

// optionName returns the label, on the page, of a field of recfile.SpikeOptions.
func optionName(field string) string {
	labels := map[string]string{
		"TimeUnit":    "Unit of time",
		"Step":        "Sampling rate",
		"Column":      "Column of times",
		"CellColumns": "Columns of cells",
		"Trains":      "Trains lie in",
	}
	return "“" + labels[field] + "”"
}
