package machine

import "runtime/debug"

// Commit returns the commit that this program was built from.
func Commit() string {
	stamps := map[string]string{"vcs.revision": "unknown"}
	if info, ok := debug.ReadBuildInfo(); ok {
		for _, setting := range info.Settings {
			stamps[setting.Key] = setting.Value
		}
	}
	if stamps["vcs.modified"] == "true" {
		return stamps["vcs.revision"] + ", with changes"
	}
	return stamps["vcs.revision"]
}
