// Package hdf5 reads HDF5 files through the C library, which it loads when the
// first file is opened. Building needs neither the library nor a C compiler.
package hdf5

import (
	"bytes"
	"errors"
	"math"
	"runtime"
	"slices"
	"strings"
	"sync"
	"unsafe"

	"neurofit/lib/recording/internal/limit"
	"neurofit/lib/recording/raw"
)

// Available returns why HDF5 files cannot be read, or nil.
func Available() error {
	_, err := load()
	return err
}

var serial sync.Mutex // Most builds of the library are not safe for threads.

// View opens a file and calls use with its root group. The objects reached
// from there are valid until use returns.
func View(path string, use func(root Object) error) error {
	c, err := load()
	if err != nil {
		return err
	}
	serial.Lock()
	defer serial.Unlock()
	runtime.LockOSThread() // The printing of errors is switched off thread by thread.
	defer runtime.UnlockOSThread()
	c.H5Eset_auto2(defaults, 0, 0)

	f := &file{library: c}
	defer f.close()
	const readOnly = 0
	opened := Object{file: f, id: f.keep(c.H5Fopen(path, readOnly, defaults))}
	root, ok := opened.Open("/")
	if !ok {
		return errors.New("it is a truncated or damaged HDF5 file, or another program has it open for writing")
	}
	return use(root)
}

type file struct {
	*library
	handles []id
}

func (f *file) keep(handle id) id {
	if handle >= 0 {
		f.handles = append(f.handles, handle)
	}
	return handle
}

func (f *file) close() {
	for _, handle := range slices.Backward(f.handles) {
		f.H5Idec_ref(handle)
	}
}

// Object is a group or a dataset. Asked for what it lacks, it gives zero values.
type Object struct {
	*file
	id id
}

// Reference identifies an object within its file.
type Reference uint64

// Classes of type.
const (
	integerClass   = 0
	floatClass     = 1
	stringClass    = 3
	compoundClass  = 6
	referenceClass = 7
)

// Open returns the object at a path below a group.
func (o Object) Open(path string) (Object, bool) {
	child := Object{o.file, o.keep(o.H5Oopen(o.id, path, defaults))}
	return child, child.id >= 0
}

// IsGroup tells a group from a dataset.
func (o Object) IsGroup() bool {
	const group = 2
	return o.H5Iget_type(o.id) == group
}

// Names returns the sorted names of a group's members.
func (o Object) Names() []string {
	const byName, storedOrder = 0, 2
	var info groupInfo
	if o.H5Gget_info(o.id, &info) < 0 {
		return nil
	}
	var names []string
	buffer := make([]byte, 1024)
	for i := range min(info.links, raw.MaxSignals+1) {
		n := o.H5Lget_name_by_idx(o.id, ".", byName, storedOrder, i, &buffer[0], uintptr(len(buffer)), defaults)
		if n < 0 {
			break
		}
		names = append(names, string(buffer[:min(n, len(buffer)-1)]))
	}
	slices.Sort(names)
	return names
}

// Shape returns the lengths of a dataset's axes, the fastest last.
func (o Object) Shape() []int {
	var lengths [32]uint64 // The library allows no more axes.
	axes := o.H5Sget_simple_extent_dims(o.space(), &lengths[0], nil)
	var shape []int
	for _, length := range lengths[:max(axes, 0)] {
		shape = append(shape, int(min(length, math.MaxInt32)))
	}
	return shape
}

// Len returns the number of elements of a dataset.
func (o Object) Len() int64 {
	return max(o.H5Sget_simple_extent_npoints(o.space()), 0)
}

func (o Object) space() id { return o.keep(o.H5Dget_space(o.id)) }

func (o Object) class() int32 { return o.H5Tget_class(o.keep(o.H5Dget_type(o.id))) }

// HoldsNumbers reports whether the object is a dataset of real numbers.
func (o Object) HoldsNumbers() bool {
	class := o.class()
	return class == integerClass || class == floatClass
}

// Numbers returns every element of a dataset of real numbers.
func (o Object) Numbers() ([]float64, error) {
	if err := limit.Check(1, o.Len()); err != nil {
		return nil, err
	}
	values := make([]float64, o.Len())
	if len(values) > 0 && o.H5Dread(o.id, o.double, defaults, defaults, defaults, unsafe.Pointer(&values[0])) < 0 {
		return nil, errors.New("its samples are damaged, or compressed with a filter that the HDF5 library lacks; " +
			"h5repack can rewrite them with gzip")
	}
	return values, nil
}

// References returns a dataset of references or, if field is not empty, that
// field of a dataset of records.
func (o Object) References(field string) []Reference {
	memoryType, class := o.objectReference, int32(referenceClass)
	if field != "" {
		class = compoundClass
		memoryType = o.keep(o.H5Tcreate(compoundClass, unsafe.Sizeof(Reference(0))))
		o.H5Tinsert(memoryType, field, 0, o.objectReference)
	}
	n := o.Len()
	if o.class() != class || n == 0 || n > raw.MaxSignals {
		return nil
	}
	references := make([]Reference, n)
	if o.H5Dread(o.id, memoryType, defaults, defaults, defaults, unsafe.Pointer(&references[0])) < 0 {
		return nil
	}
	return references
}

// Field returns a numeric field of a dataset of records, or nil.
func (o Object) Field(name string) []float64 {
	memoryType := o.keep(o.H5Tcreate(compoundClass, unsafe.Sizeof(0.0)))
	n := o.Len()
	o.H5Tinsert(memoryType, name, 0, o.double)
	if o.class() != compoundClass || n == 0 || n > raw.MaxSignals {
		return nil
	}
	values := make([]float64, n)
	if o.H5Dread(o.id, memoryType, defaults, defaults, defaults, unsafe.Pointer(&values[0])) < 0 {
		return nil
	}
	return values
}

const toObject = 0 // The kind of reference.

// ReferenceTo returns the identity of what a path below a group leads to, or 0.
func (o Object) ReferenceTo(path string) Reference {
	var reference Reference
	o.H5Rcreate(&reference, o.id, path, toObject, -1)
	return reference
}

// Follow returns the object, in the same file, that a reference identifies.
func (o Object) Follow(reference Reference) (Object, bool) {
	target := Object{o.file, o.keep(o.H5Rdereference2(o.id, defaults, toObject, &reference))}
	return target, target.id >= 0
}

// attribute opens an attribute that has a single element.
func (o Object) attribute(name string) (attribute id, ok bool) {
	attribute = o.keep(o.H5Aopen(o.id, name, defaults))
	return attribute, attribute >= 0 && o.H5Sget_simple_extent_npoints(o.keep(o.H5Aget_space(attribute))) == 1
}

// NumberAttribute returns an attribute that is one number.
func (o Object) NumberAttribute(name string) (value float64, ok bool) {
	attribute, ok := o.attribute(name)
	ok = ok && o.H5Aread(attribute, o.double, unsafe.Pointer(&value)) >= 0
	return value, ok
}

// TextAttribute returns an attribute that is one string, or "".
func (o Object) TextAttribute(name string) string {
	attribute, ok := o.attribute(name)
	if !ok {
		return ""
	}
	stored := o.keep(o.H5Aget_type(attribute))
	size := o.H5Tget_size(stored)
	if o.H5Tget_class(stored) != stringClass || size > 1<<16 {
		return ""
	}
	buffer := make([]byte, size+1)
	if o.H5Tis_variable_str(stored) <= 0 {
		o.H5Aread(attribute, stored, unsafe.Pointer(&buffer[0]))
		text, _, _ := bytes.Cut(buffer, []byte{0})
		return strings.TrimSpace(string(text))
	}
	var text *byte
	if o.H5Aread(attribute, stored, unsafe.Pointer(&text)) < 0 || text == nil {
		return ""
	}
	defer o.H5free_memory(text)
	length := 0
	for *(*byte)(unsafe.Add(unsafe.Pointer(text), length)) != 0 {
		length++
	}
	return string(unsafe.Slice(text, length))
}
