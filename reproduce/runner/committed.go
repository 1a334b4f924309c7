package runner

import (
	"bytes"
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"

	"neurofit/internal/atomicfile"
	"neurofit/reproduce/internal/each"
	"neurofit/reproduce/ledger"
	"neurofit/reproduce/scale"
	"neurofit/reproduce/seed"
)

// originalsFolder keeps what runs have overwritten in figures/, so that the comparison needs no git.
const originalsFolder = ".committed"

// committed reads a checkout's files as they came. A path is relative to its root, with slashes.
type committed struct {
	root  string
	inGit bool
}

func openCommitted(ctx context.Context, root string) committed {
	findLedger := exec.CommandContext(ctx, "git", "-C", root, "cat-file", "-e", "HEAD:./figures/"+ledger.ClaimsFile)
	tracked := findLedger.Run() == nil
	return committed{root, tracked}
}

// read returns git's HEAD or, without it, the file before any run wrote to it. A missing file is empty.
func (c committed) read(ctx context.Context, path string) []byte {
	if !c.inGit {
		return c.original(path)
	}
	content, _ := exec.CommandContext(ctx, "git", "-C", c.root, "cat-file", "blob", "HEAD:./"+path).Output()
	return content
}

// replacedBy names the copy of the original that some content of a run took the place of.
// Content from elsewhere, such as a newer release, has none and so is the original.
func (c committed) replacedBy(path string, content []byte) string {
	sum := sha256.Sum256(content)
	return filepath.Join(c.root, originalsFolder, fmt.Sprintf("%s.%x", path, sum[:8]))
}

func (c committed) original(path string) []byte {
	content, _ := os.ReadFile(filepath.Join(c.root, path))
	if earlier, err := os.ReadFile(c.replacedBy(path, content)); err == nil {
		return earlier
	}
	return content
}

// preserve is called before a run gives a file new content, which is empty if it removes it.
func (c committed) preserve(path string, content []byte) error {
	original, copied := c.original(path), c.replacedBy(path, content)
	if c.inGit || bytes.Equal(original, content) {
		return nil
	}
	return errors.Join(os.MkdirAll(filepath.Dir(copied), 0o777), atomicfile.WriteBytes(copied, original))
}

// ledger returns the claims that a run is compared with. The quick scale has its own.
func (c committed) ledger(ctx context.Context, s scale.Scale) (ledger.Ledger, error) {
	path := scale.Pick(s, "data/claims-quick.csv", "figures/claims.csv", "figures/claims.csv")
	content := c.read(ctx, path)
	if len(content) == 0 {
		return nil, nil
	}
	rows, err := ledger.Read(bytes.NewReader(content))
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return rows, nil
}

// objections returns what fails a notebook whose cells all ran. The committed
// draws must keep their passes; other draws must reverse no verdict.
func (s Settings) objections(claims, committed ledger.Ledger) error {
	changed := claims.Regressions(committed)
	if s.Seed != seed.Committed {
		changed = claims.Reversals(committed)
	}
	return errors.Join(each.Of(append(claims.Faults(), changed...), errors.New)...)
}
