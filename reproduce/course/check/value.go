package check

import (
	"fmt"
	"math"
	"reflect"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/mat"
)

// value is an argument or a result, as text and as the numbers in it.
type value struct {
	text    string
	numbers []float64
	places  []string // Where each number stands, such as "[2][0]" or ".Weights[1]".
	lists   []list
}

// list is a slice within a value.
type list struct {
	place  string
	length int
}

// A message shows this many elements of a slice.
const shownElements = 12

func valueOf(x any) value {
	var v value
	v.text = v.add(reflect.ValueOf(x), "")
	return v
}

// add collects the numbers in x, and returns it as text.
func (v *value) add(x reflect.Value, place string) string {
	switch kind := x.Kind(); {
	case !x.IsValid() || (kind == reflect.Pointer || kind == reflect.Interface) && x.IsNil():
		v.lists = append(v.lists, list{place, 0})
		return "nil"
	case x.CanInterface() && x.Type().Implements(reflect.TypeFor[mat.Matrix]()):
		return v.add(reflect.ValueOf(unpack(x.Interface().(mat.Matrix))), place)
	case kind == reflect.Pointer || kind == reflect.Interface:
		return v.add(x.Elem(), place)
	case kind == reflect.Slice || kind == reflect.Array:
		return v.addList(x, place)
	case kind == reflect.Struct:
		var fields []string
		for field, content := range x.Fields() {
			fields = append(fields, field.Name+": "+v.add(content, place+"."+field.Name))
		}
		return "{" + strings.Join(fields, ", ") + "}"
	case x.CanFloat():
		return v.addNumber(x.Float(), place)
	case x.CanInt():
		return v.addNumber(float64(x.Int()), place)
	case kind == reflect.Bool && x.Bool():
		v.addNumber(1, place)
	case kind == reflect.Bool:
		v.addNumber(0, place)
	case kind == reflect.Func:
		return "a function"
	}
	return fmt.Sprint(x)
}

func (v *value) addNumber(x float64, place string) string {
	v.numbers, v.places = append(v.numbers, x), append(v.places, place)
	return number(x)
}

func (v *value) addList(x reflect.Value, place string) string {
	v.lists = append(v.lists, list{place, x.Len()})
	elements := make([]string, x.Len())
	for i := range elements {
		elements[i] = v.add(x.Index(i), place+"["+strconv.Itoa(i)+"]")
	}
	if len(elements) > shownElements {
		elements = append(elements[:shownElements/2], fmt.Sprintf("… %d in all", len(elements)))
	}
	return "[" + strings.Join(elements, ", ") + "]"
}

// unpack returns a vector's elements, or a matrix's rows.
func unpack(m mat.Matrix) any {
	if vector, ok := m.(mat.Vector); ok {
		return mat.Col(nil, 0, vector)
	}
	count, _ := m.Dims()
	rows := make([][]float64, count)
	for i := range rows {
		rows[i] = mat.Row(nil, i, m)
	}
	return rows
}

func number(x float64) string { return strconv.FormatFloat(x, 'g', 6, 64) }

// otherLength returns the first list whose length is not that of the same list in want.
func (v value) otherLength(want value) (got, wanted list, found bool) {
	for i := range min(len(v.lists), len(want.lists)) {
		if v.lists[i] != want.lists[i] {
			return v.lists[i], want.lists[i], true
		}
	}
	return list{}, list{}, false
}

// matches reports whether v has the shape and the numbers of want.
func (v value) matches(want value, tolerance float64) bool {
	return slices.Equal(v.lists, want.lists) && near(v.numbers, want.numbers, tolerance)
}

func near(got, want []float64, tolerance float64) bool {
	return len(got) == len(want) && firstDifference(got, want, tolerance) < 0
}

// firstDifference returns the first index at which two slices of one length differ, or -1.
func firstDifference(got, want []float64, tolerance float64) int {
	largest := 1e-6 // Leaves room for rounding where all should be 0.
	for _, x := range want {
		if isFinite(x) {
			largest = max(largest, math.Abs(x))
		}
	}
	for i, x := range want {
		isSame := got[i] == x || math.IsNaN(got[i]) && math.IsNaN(x)
		if !isSame && !(math.Abs(got[i]-x) <= tolerance*largest) { // Negated so that NaN differs.
			return i
		}
	}
	return -1
}

func isFinite(x float64) bool { return !math.IsNaN(x) && !math.IsInf(x, 0) }
