package recfile

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"neurofit/internal/num"
	"neurofit/lib/recording"
	"neurofit/lib/recording/internal/text"
)

// A Spike2Pop table has a row for each train, with its times in brackets. They are in ms unless it says otherwise.
//
//	ID,spiking_times
//	7,"[3010.5, 3102.0, 3195.25]"

func holdsLists(c channel) bool { return slices.ContainsFunc(c.Labels, text.IsList) }

func (src spikeSource) planLists(all, columns []channel) (p spikePlan, err error) {
	p.times = prefer(filter(columns, holdsLists), func(c channel) bool { return spikeColumn.MatchString(c.Name) })
	if src.Column != "" {
		c, err := src.named(all, src.Column)
		if err != nil {
			return p, err
		}
		p.times = []channel{c}
	}
	if len(p.times) > 1 {
		return p, src.pickOneError(p.times)
	}
	p.cells = filter(columns, func(c channel) bool { return strings.EqualFold(c.Name, "ID") })
	if len(p.cells) == 0 || src.CellColumns != nil {
		p.cells, err = src.cellColumns(all, columns)
	}
	return p, err
}

// readLists returns every row, however few spikes it has. Without a column of names, rows count from 0.
func (src spikeSource) readLists(lists channel, cells []channel) (trains []recording.SpikeTrain, err error) {
	if err := src.checkNames(cells, len(lists.Labels)); err != nil {
		return nil, err
	}
	if unitOfTimes(lists) == "" {
		src.TimeUnit = cmp.Or(src.TimeUnit, "ms") // Spike2Pop's unit.
	}
	for row, cell := range lists.Labels {
		train := recording.SpikeTrain{Name: cmp.Or(nameOfRow(cells, row), strconv.Itoa(row))}
		if train.Times, err = parseList(cell); err != nil {
			return nil, src.errorf("%s: %w", placeOf(lists, row), err)
		}
		if train.Times, err = src.milliseconds(train.Times, unitOfTimes(lists)); err != nil {
			return nil, err
		}
		place := fmt.Sprintf("%s (ID %q)", placeOf(lists, row), train.Name)
		if !slices.IsSorted(train.Times) {
			src.warnf("%s: the spike times were out of order and were sorted", place)
			slices.Sort(train.Times)
		}
		given := len(train.Times)
		train.Times = slices.Compact(train.Times)
		if len(train.Times) < given {
			src.warnf("%s: duplicate spike times were dropped (%d of %d)", place, given-len(train.Times), given)
		}
		trains = append(trains, train)
	}
	return trains, nil
}

var (
	numpyScalar  = regexp.MustCompile(`np\.(?:float|int)\d+\(([^()]*)\)`)
	commaInside  = regexp.MustCompile(`\d,\d`)
	spaceBetween = regexp.MustCompile(`\d[,.]?\s+[-\d]`)
)

// parseList reads a list as Python, NumPy or MATLAB prints it. An empty cell is an empty list.
func parseList(cell string) ([]float64, error) {
	text := strings.Trim(strings.TrimSpace(cell), `"'`)
	if strings.Contains(text, "np.") {
		text = numpyScalar.ReplaceAllString(text, "$1")
	}
	if text == "" {
		return nil, nil
	}
	if ends := text[:1] + text[len(text)-1:]; ends != "[]" && ends != "()" {
		return nil, fmt.Errorf("%q is not a list in brackets; "+
			"if it was cut short, as spreadsheets cut long cells, export it again", abridge(text))
	}
	text = text[1 : len(text)-1]
	if strings.Contains(text, ";") {
		text = strings.ReplaceAll(text, ",", ".") // Between semicolons, a comma is the decimal mark.
	} else if commaInside.MatchString(text) && spaceBetween.MatchString(text) {
		return nil, fmt.Errorf("in %q a comma may be a decimal mark or a separator; "+
			"use decimal points, and one kind of separator", abridge(text))
	}
	var times []float64
	isSeparator := func(r rune) bool { return r == ',' || r == ';' || unicode.IsSpace(r) }
	for field := range strings.FieldsFuncSeq(text, isSeparator) {
		if field == "..." {
			return nil, errors.New(`the list was abridged with "..." when it was printed; ` +
				"save it whole, for example with tolist()")
		}
		time, err := strconv.ParseFloat(strings.ReplaceAll(field, "−", "-"), 64)
		if err != nil || !num.Finite(time) {
			const noTime = "spike %d is %q, which is not a time; correct or remove it"
			return nil, fmt.Errorf(noTime, len(times)+1, abridge(field))
		}
		times = append(times, time)
	}
	return times, nil
}

func abridge(text string) string {
	if runes := []rune(text); len(runes) > 40 {
		return string(runes[:20]) + "…" + string(runes[len(runes)-20:])
	}
	return text
}
