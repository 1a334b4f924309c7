package runner

import (
	"encoding/base64"
	"os"
	"regexp"

	"neurofit/reproduce/ledger"
	"neurofit/reproduce/scale"
)

// overviewAttachment finds the picture that a notebook's first cell shows as attachment:verdicts.png.
var overviewAttachment = regexp.MustCompile(`("verdicts\.png": \{\s*"image/png": )("[^"]*"|\[[^\]]*\])`)

// attachOverview gives an executed notebook the picture of its own verdicts.
// No cell can draw that, since it stands before all those that judge. A quick run
// judges no paper, so it leaves the committed picture.
func attachOverview(path string, claims ledger.Ledger, s scale.Scale) error {
	executed, err := os.ReadFile(path)
	if err != nil || s == scale.Quick || !overviewAttachment.Match(executed) {
		return err
	}
	overview := claims.Overview("The paper's " + ledger.Counted(len(claims.Results()), "result"))
	picture, err := overview.PNG()
	if err != nil {
		return err
	}
	renewed := `$1"` + base64.StdEncoding.EncodeToString(picture) + `"`
	return os.WriteFile(path, overviewAttachment.ReplaceAll(executed, []byte(renewed)), 0o666)
}
