package recfile

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"regexp"
	"strings"

	"neurofit/internal/textfile"
	"neurofit/lib/recording/internal/abf"
	"neurofit/lib/recording/internal/atf"
	"neurofit/lib/recording/internal/igor"
	"neurofit/lib/recording/internal/matlab"
	"neurofit/lib/recording/internal/npy"
	"neurofit/lib/recording/internal/nwb"
	"neurofit/lib/recording/internal/parquet"
	"neurofit/lib/recording/internal/text"
	"neurofit/lib/recording/raw"
)

const hdf5Signature = "\x89HDF\r\n\x1a\n"

var (
	atfStart  = regexp.MustCompile(`^"?ATF"?[\t, ]+\d`)
	igorStart = regexp.MustCompile(`^([\x01-\x07]\x00|\x00[\x01-\x07])`)
)

// unread lists formats that rigs write and neurofit does not read, with how they begin and the way out.
var unread = []struct {
	start        *regexp.Regexp
	name, remedy string
}{
	{
		start:  regexp.MustCompile(`^DAT[12A]\x00`),
		name:   "a HEKA PatchMaster file",
		remedy: "export its traces from PatchMaster as Igor, MATLAB or ASCII",
	},
	{
		start:  regexp.MustCompile(`^VER= *\d[\d.,]*\r?\n`),
		name:   "a WinWCP or WinEDR file",
		remedy: "export it from there as Axon ABF or ASCII text",
	},
	{
		start:  regexp.MustCompile(`^(axgx|AxGr)\x00`),
		name:   "an AxoGraph file",
		remedy: "export it from AxoGraph as text or MATLAB",
	},
	{
		start:  regexp.MustCompile(`(?s)^..\(C\) CED|^S64`),
		name:   "a CED Spike2 file",
		remedy: "export it from Spike2 as MATLAB or spreadsheet text",
	},
	{
		start:  regexp.MustCompile(`^CEDFILE`),
		name:   "a CED Signal file",
		remedy: "export it from Signal as MATLAB or text",
	},
	{
		start:  regexp.MustCompile(`^[^\x00-\x08]\x00[^\x00]\x00|^\x00[^\x00-\x08]\x00[^\x00]`),
		name:   "UTF-16 without a byte-order mark",
		remedy: "save it as UTF-8",
	},
}

// decode tells the format from the first bytes, and reads it.
func decode(path string, content io.ReaderAt, size int64, stimulus abf.StimulusOpener) (*raw.File, error) {
	const matlabOrderAt, matlabHDF5At = 126, 512
	head := make([]byte, matlabHDF5At+len(hdf5Signature))
	if _, err := content.ReadAt(head, 0); err != nil && !errors.Is(err, io.EOF) {
		return nil, err
	}
	has := func(offset int, signature string) bool { return strings.HasPrefix(string(head[offset:]), signature) }
	for _, format := range unread {
		if format.start.Match(head[:min(size, int64(len(head)))]) {
			return nil, fmt.Errorf("it is %s, which cannot be read; %s", format.name, format.remedy)
		}
	}
	headAsText, _ := textfile.ReadAll(bytes.NewReader(head), textfile.Table) // Memory can always be read.
	switch {
	case has(0, "ABF2") || has(0, "ABF ") && strings.Contains(string(head[:16]), "\x00"):
		return abf.Read(content, size, stimulus)
	case atfStart.Match(headAsText):
		return atf.Read(content, size)
	case has(0, "PAR1"):
		return parquet.Read(content, size)
	case has(0, "\x93NUMPY"):
		return npy.Read(content, size)
	case has(0, "MATLAB 7.3"):
		return matlab.ReadVersion73(path)
	case has(0, hdf5Signature) || has(matlabHDF5At, hdf5Signature):
		return nwb.Read(path)
	case has(0, "MATLAB 5.0") || has(matlabOrderAt-2, "\x00\x01IM") || has(matlabOrderAt-2, "\x01\x00MI"):
		return matlab.Read(content, size)
	case igorStart.Match(head):
		return igor.Read(content, size)
	case has(0, "PK\x03\x04"):
		file, err := npy.ReadArchive(content, size)
		if errors.Is(err, npy.ErrNoArrays) {
			err = errors.New("it is a spreadsheet or a zip archive; save the sheet as CSV, or unpack the archive")
		}
		return file, err
	case has(0, "\x1f\x8b") || has(0, "BZh") || has(0, "\xfd7zXZ") || has(0, "RDX"):
		return nil, errors.New("it is compressed, or an R data file; unpack it, or export it as CSV")
	}
	file, err := text.Read(content, size)
	if errors.Is(err, text.ErrNotText) {
		err = errors.New("its format is unknown; ABF, ATF, NWB, Igor waves, MATLAB 5 and 7.3, npy, npz, Parquet " +
			"and text (UTF-8, UTF-16 or Windows-1252) can be read")
	}
	return file, err
}
