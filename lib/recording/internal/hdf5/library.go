package hdf5

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"runtime"
	"sync"
	"unsafe"

	"github.com/ebitengine/purego"
)

// ErrNoLibrary is returned when the HDF5 library cannot be loaded.
var ErrNoLibrary = errors.New("reading it needs the HDF5 library, version 1.10 or later")

const installHelp = "install it with `apt install libhdf5-dev`, `dnf install hdf5`, `brew install hdf5` or " +
	"`conda install hdf5`, or set NEUROFIT_HDF5 to the library's file"

// id is a handle of the library; a negative one is a failure.
type id = int64

const defaults id = 0 // H5P_DEFAULT, H5S_ALL and H5E_DEFAULT.

// library holds the C functions in use, under their own names.
//
//nolint:revive // bind looks each function up by the name of its field.
type library struct {
	// The library, and its handles.
	H5open           func() int32
	H5get_libversion func(major, minor, release *uint32) int32
	H5free_memory    func(memory *byte) int32
	H5Eset_auto2     func(stack id, handler, data uintptr) int32
	H5Idec_ref       func(handle id) int32
	H5Iget_type      func(handle id) int32

	// Files, groups and their members.
	H5Fopen            func(name string, flags uint32, access id) id
	H5Oopen            func(parent id, name string, access id) id
	H5Gget_info        func(group id, info *groupInfo) int32
	H5Lget_name_by_idx func(parent id, group string, index, order int32, n uint64,
		name *byte, size uintptr, access id) int

	// Attributes.
	H5Aopen                   func(object id, name string, access id) id
	H5Aget_type, H5Aget_space func(attribute id) id
	H5Aread                   func(attribute, memoryType id, buffer unsafe.Pointer) int32

	// Datasets.
	H5Dget_type  func(dataset id) id
	H5Dget_space func(dataset id) id
	H5Dread      func(dataset, memoryType, memorySpace, fileSpace, transfer id, buffer unsafe.Pointer) int32

	// Shapes.
	H5Sget_simple_extent_dims    func(space id, dims, maxDims *uint64) int32
	H5Sget_simple_extent_npoints func(space id) int64

	// Types.
	H5Tget_class       func(datatype id) int32
	H5Tget_size        func(datatype id) uintptr
	H5Tis_variable_str func(datatype id) int32
	H5Tcreate          func(class int32, size uintptr) id
	H5Tinsert          func(compound id, name string, offset uintptr, member id) int32

	// References.
	H5Rcreate       func(reference *Reference, parent id, name string, kind int32, space id) int32
	H5Rdereference2 func(object, access id, kind int32, reference *Reference) id

	double, objectReference id
}

type groupInfo struct {
	_     int32
	links uint64
	_     [2]uint64
}

var load = sync.OnceValues(func() (*library, error) {
	var problem error
	for _, name := range libraryNames() {
		handle, err := openLibrary(name)
		if err != nil {
			continue
		}
		var c *library
		c, problem = bind(handle)
		if problem == nil {
			return c, nil
		}
	}
	if problem != nil {
		return nil, fmt.Errorf("%w (%w); %s", ErrNoLibrary, problem, installHelp)
	}
	return nil, fmt.Errorf("%w; %s", ErrNoLibrary, installHelp)
})

func libraryNames() []string {
	if name := os.Getenv("NEUROFIT_HDF5"); name != "" {
		return []string{name}
	}
	var names []string
	inConda := func(path string) {
		if prefix := os.Getenv("CONDA_PREFIX"); prefix != "" {
			names = append(names, filepath.Join(prefix, path))
		}
	}
	switch runtime.GOOS {
	case "windows":
		inConda("Library/bin/hdf5.dll")
		installed, _ := filepath.Glob(filepath.Join(os.Getenv("ProgramFiles"), "HDF_Group/HDF5/*/bin/hdf5.dll"))
		names = append(names, installed...)
	case "darwin":
		for _, prefix := range []string{"/opt/homebrew", "/usr/local", "/opt/local"} {
			names = append(names, prefix+"/lib/libhdf5.dylib")
		}
		// Homebrew may have installed it without linking it.
		for _, prefix := range []string{os.Getenv("HOMEBREW_PREFIX"), "/opt/homebrew", "/usr/local"} {
			kegs, _ := filepath.Glob(filepath.Join("/", prefix, "opt/hdf5*/lib/libhdf5.dylib"))
			names = append(names, kegs...)
		}
		inConda("lib/libhdf5.dylib")
	default:
		for _, version := range []string{"", ".320", ".310", ".200", ".103", ".100"} {
			names = append(names, "libhdf5_serial.so"+version, "libhdf5.so"+version)
		}
		inConda("lib/libhdf5.so")
	}
	return names
}

func bind(handle uintptr) (*library, error) {
	c := new(library)
	for field, function := range reflect.ValueOf(c).Elem().Fields() {
		if field.IsExported() {
			address, err := findSymbol(handle, field.Name)
			if err != nil {
				return nil, err
			}
			purego.RegisterFunc(function.Addr().Interface(), address)
		}
	}
	var major, minor, release uint32
	c.H5get_libversion(&major, &minor, &release)
	hasShortHandles := major == 1 && minor < 10 // They had 32 bits.
	if hasShortHandles || c.H5open() < 0 {
		return nil, fmt.Errorf("found %d.%d", major, minor)
	}
	for name, value := range map[string]*id{"H5T_NATIVE_DOUBLE_g": &c.double, "H5T_STD_REF_OBJ_g": &c.objectReference} {
		address, err := findSymbol(handle, name)
		if err != nil {
			return nil, err
		}
		*value = **(**id)(unsafe.Pointer(&address)) // The address of a C variable, which never moves.
	}
	return c, nil
}
