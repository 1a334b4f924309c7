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
	"neurofit/lib/recording/internal/folder"
	"neurofit/lib/recording/internal/limit"
	"neurofit/lib/recording/raw"
)

// Open reads a file of any supported format as it is stored, with no channel chosen and no unit converted.
// A folder, or a pattern such as cell/IV_*.ibw, is one recording with a file for each sweep, or each sweep and channel.
func Open(path string) (*raw.File, error) {
	listing, err := listFamily(path)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	if len(listing.Files) == 0 {
		return openOne(path)
	}
	return openSeveral(path, listing)
}

// open is Open, unless the options list the files.
func (o Options) open(path string) (*raw.File, error) {
	if len(o.Files) > 0 {
		return openSeveral(path, folder.Among(o.Files))
	}
	return Open(path)
}

// openSeveral reads files as one recording, and names in a note what else lay beside them.
func openSeveral(name string, listing folder.Listing) (file *raw.File, err error) {
	files := listing.Files
	var unpaired []string
	switch len(files) {
	case 0:
		return nil, fmt.Errorf("%s: these are folders or hidden files; name one folder, or the files in it", name)
	case 1:
		if file, err = openOne(files[0]); err != nil {
			return nil, err
		}
	default:
		if file, unpaired, err = openFamily(files); err != nil {
			return nil, fmt.Errorf("%s: %w", name, err)
		}
	}
	others := slices.Concat(listing.Others, unpaired)
	if len(others) > 0 {
		read := plural(len(files)-len(unpaired), "file was", "files were")
		if len(files) == 1 {
			read = "only " + filepath.Base(files[0]) + " was"
		}
		opening := fmt.Sprintf("%s read, and %s left out: ", read, plural(len(others), "was", "were"))
		file.Notes = append(file.Notes, describeOthers(opening, others))
	}
	return file, nil
}

func openOne(path string) (*raw.File, error) {
	// A stimulus file is read without any that it names in turn, so none can loop.
	openStimulus := func(name string) (*raw.File, error) {
		return openWith(filepath.Join(filepath.Dir(path), name), nil)
	}
	return openWith(path, openStimulus)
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
		const gibibyte, tooLarge = 1 << 30, "it has %.1f GiB, more than the limit of %d GiB; split it"
		return nil, fmt.Errorf(tooLarge, float64(stat.Size())/gibibyte, limit.FileSize/gibibyte)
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
		const failed = "copying the pipe, of 1 GiB at most, to a temporary file: %w; set TMPDIR, or %s"
		return nil, fmt.Errorf(failed, err, remedy)
	case size > maxPiped:
		return nil, errors.New("it is longer than the limit of 1 GiB for a pipe; " + remedy)
	}
	return decode(spool.Name(), spool, size, stimulus)
}
