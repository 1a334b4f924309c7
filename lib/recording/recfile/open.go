package recfile

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"

	"neurofit/lib/recording/internal/abf"
	"neurofit/lib/recording/internal/limit"
	"neurofit/lib/recording/raw"
)

// Open reads a file of any supported format as it is stored, with no channel chosen and no unit converted.
// A folder, or a pattern such as cell/IV_*.ibw, is one recording with a file for each sweep, or each sweep and channel.
func Open(path string) (*raw.File, error) {
	files, others, err := listFamily(path)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	} else if files == nil {
		return openOne(path)
	}
	return openSeveral(path, files, others)
}

// open is Open, unless the options list the files.
func (o Options) open(path string) (*raw.File, error) {
	if len(o.Files) > 0 {
		files, others := recordingsAmong(o.Files)
		return openSeveral(path, files, others)
	}
	return Open(path)
}

// openSeveral reads files as one recording, and names in a note what else lay beside them.
func openSeveral(name string, files, others []string) (file *raw.File, err error) {
	var unpaired []string
	if len(files) == 0 {
		err = fmt.Errorf("%s: these are folders or hidden files; name one folder, or the files in it", name)
	} else if len(files) == 1 {
		file, err = openOne(files[0])
	} else if file, unpaired, err = openFamily(files); err != nil {
		err = fmt.Errorf("%s: %w", name, err)
	}
	if err != nil {
		return nil, err
	}
	others = slices.Concat(others, unpaired)
	if len(others) > 0 {
		const note = "%s read, and %s left out: "
		read, left := plural(len(files)-len(unpaired), "file was", "files were"), plural(len(others), "was", "were")
		if len(files) == 1 {
			read = "only " + filepath.Base(files[0]) + " was"
		}
		file.Notes = append(file.Notes, describeOthers(fmt.Sprintf(note, read, left), others))
	}
	return file, nil
}

func openOne(path string) (*raw.File, error) {
	// A stimulus file is read without any that it names in turn, so none can loop.
	return openWith(path, func(name string) (*raw.File, error) { return openWith(filepath.Join(filepath.Dir(path), name), nil) })
}

func openWith(path string, stimulus abf.StimulusOpener) (*raw.File, error) {
	file, err := open(path, stimulus)
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok && pathErr.Path == path {
		err = pathErr.Err
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return file, nil
}

func open(path string, stimulus abf.StimulusOpener) (*raw.File, error) {
	f, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer f.Close()
	stat, err := f.Stat()
	if err != nil {
		return nil, err
	}
	if stat.IsDir() {
		return nil, errors.New("it is a folder; name a file in it")
	}
	if !stat.Mode().IsRegular() {
		return openPipe(f, stimulus)
	}
	if stat.Size() > limit.FileSize {
		return nil, fmt.Errorf("it has %.1f GiB, more than the limit of %d GiB; split it", float64(stat.Size())/(1<<30), limit.FileSize>>30)
	}
	return decode(path, f, stat.Size(), stimulus)
}

// openPipe reads a temporary copy: a pipe can be read only once, HDF5 needs a path, and memory is for the samples.
func openPipe(pipe io.Reader, stimulus abf.StimulusOpener) (*raw.File, error) {
	const maxPiped, remedy = 1 << 30, "save it as a file"
	spool, err := os.CreateTemp("", "neurofit-pipe-")
	if err != nil {
		return nil, fmt.Errorf("a pipe needs a temporary file (%w); set TMPDIR, or %s", err, remedy)
	}
	defer os.Remove(spool.Name())
	defer spool.Close()
	size, err := io.Copy(spool, io.LimitReader(pipe, maxPiped+1))
	switch {
	case err != nil:
		return nil, fmt.Errorf("copying the pipe, of 1 GiB at most, to a temporary file: %w; set TMPDIR, or %s", err, remedy)
	case size > maxPiped:
		return nil, errors.New("it is longer than the limit of 1 GiB for a pipe; " + remedy)
	}
	return decode(spool.Name(), spool, size, stimulus)
}
