// Package recordings finds or downloads the real recordings that the notebooks
// use. They belong to other labs and are not part of the repository.
package recordings

import (
	"context"
	"crypto/sha256"
	"encoding/csv"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"neurofit/data"
	"neurofit/internal/atomicfile"
	"neurofit/reproduce/internal/checkout"
)

// Variable is the environment variable that names a folder of recordings.
// When it is set, files are looked for by name anywhere under that folder and
// nothing is downloaded.
const Variable = "NEUROFIT_RECORDINGS"

// ErrUnavailable is wrapped by the error for a recording that is neither at
// hand nor downloadable. Notebooks then skip what needs it. A user's own
// copy with the wrong checksum is a different error, and fails the run.
var ErrUnavailable = errors.New("recording not available")

// Source describes one file. Its name has the cell's folder in front where cells share names.
type Source struct {
	Name, Address, SHA256, Licence, Credit string
}

// Sources lists the known recordings.
func Sources() ([]Source, error) {
	records, err := csv.NewReader(strings.NewReader(data.Recordings)).ReadAll()
	if err != nil {
		return nil, fmt.Errorf("data/recordings.csv: %w", err)
	}
	var sources []Source
	for _, f := range records[1:] {
		sources = append(sources, Source{Name: f[0], Address: f[1], SHA256: f[2], Licence: f[3], Credit: f[4]})
	}
	return sources, nil
}

// Path returns the path of a known recording, after checking its checksum. It
// downloads the file to .cache/recordings in the checkout if need be.
func Path(ctx context.Context, name string) (string, error) {
	return locate(name, func(s Source, dir string) (string, error) { return s.fetch(ctx, dir) })
}

// Local is Path for a caller that must not use the network. It downloads nothing.
func Local(name string) (string, error) {
	return locate(name, func(s Source, dir string) (string, error) {
		if path := filepath.Join(dir, s.Name); s.verify(path) == nil {
			return path, nil
		}
		return "", fmt.Errorf("%w: %s has not been downloaded", ErrUnavailable, s.Name)
	})
}

// lastResort gets a file from the user's own folder of downloads.
type lastResort func(s Source, dir string) (path string, err error)

func locate(name string, otherwise lastResort) (string, error) {
	sources, err := Sources()
	if err != nil {
		return "", err
	}
	for _, source := range sources {
		if source.Name == name {
			return source.path(otherwise)
		}
	}
	return "", fmt.Errorf("%s is not listed in data/recordings.csv", name)
}

func (s Source) path(otherwise lastResort) (string, error) {
	if named := os.Getenv(Variable); named != "" {
		dir, err := filepath.Abs(named)
		if err != nil {
			return "", err
		}
		return s.find(dir)
	}
	dirs, err := checkout.Folders(Variable, filepath.Join(".cache", "recordings"))
	if err != nil {
		return "", err
	}
	for _, shared := range dirs[1:] {
		if path := filepath.Join(shared, s.Name); s.verify(path) == nil {
			return path, nil
		}
	}
	return otherwise(s, dirs[0])
}

// find looks for the file under dir. Of several with its name, any with the
// right content will do.
func (s Source) find(dir string) (string, error) {
	found, failure := "", fmt.Errorf("%w: there is no %s under the folder in %s", ErrUnavailable, s.Name, Variable)
	_ = fs.WalkDir(os.DirFS(dir), ".", func(name string, _ fs.DirEntry, err error) error {
		path := filepath.Join(dir, name)
		hasItsName := strings.HasSuffix(filepath.ToSlash(path), "/"+s.Name)
		if err == nil && hasItsName { // Folders that cannot be read are passed over.
			failure = s.verify(path)
			if failure == nil {
				found = path
				return fs.SkipAll
			}
		}
		return nil
	})
	return found, failure
}

// Unlisted returns every path, under the folder in Variable, of a file that is not among Sources.
// Such a file has no known checksum, and is never downloaded.
func Unlisted(name string) (paths []string, err error) {
	named := os.Getenv(Variable)
	if named == "" {
		return nil, nil
	}
	dir, err := filepath.Abs(named)
	if err != nil {
		return nil, err
	}
	_ = fs.WalkDir(os.DirFS(dir), ".", func(path string, entry fs.DirEntry, err error) error {
		if err == nil && entry.Name() == name { // Folders that cannot be read are passed over.
			paths = append(paths, filepath.Join(dir, path))
		}
		return nil
	})
	return paths, nil
}

func (s Source) verify(path string) error {
	content, err := os.ReadFile(path)
	if err != nil {
		return err
	}
	return s.checkSum(path, content)
}

func (s Source) checkSum(origin string, content []byte) error {
	if sum := fmt.Sprintf("%x", sha256.Sum256(content)); sum != s.SHA256 {
		return fmt.Errorf("%s has sha256 %s, not %s; put an unchanged copy of %s in the folder named by %s",
			origin, sum, s.SHA256, s.Name, Variable)
	}
	return nil
}

// fetch returns the copy in dir, downloading it if it is missing or damaged.
func (s Source) fetch(ctx context.Context, dir string) (string, error) {
	path := filepath.Join(dir, s.Name)
	if s.verify(path) == nil {
		return path, nil
	}
	content, err := usualPatience.download(ctx, s.Address)
	if err == nil && s.checkSum(s.Address, content) != nil {
		// A transfer of no stated length can be cut without a sign.
		if content, err = usualPatience.download(ctx, s.Address); err == nil {
			err = s.checkSum(s.Address, content)
		}
	}
	if ctx.Err() != nil {
		return "", ctx.Err()
	} else if err != nil {
		const remedy = "set " + Variable + " to a folder that holds it"
		return "", fmt.Errorf("%w: cannot download %s (%w); %s", ErrUnavailable, s.Name, err, remedy)
	}
	if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
		return "", err
	}
	return path, atomicfile.WriteBytes(path, content)
}
