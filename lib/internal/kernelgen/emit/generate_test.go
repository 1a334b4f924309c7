package emit

import "testing"

func TestAVX2FunctionsMayNotNeedAVX512(t *testing.T) {
	for assembly, sound := range map[string]bool{
		"TEXT ·fVector(SB)\n\tVADDPD Y15, Y1, Y2\nTEXT ·fAVX512(SB)\n\tVADDPD Z16, Z1, K1, Z2": true,
		"TEXT ·fVector(SB)\n\tVADDPD Y16, Y1, Y2":                                              false,
		"TEXT ·fVector(SB)\n\tVADDPD Y0, Y1, K1, Y2":                                           false,
	} {
		if err := checkAVX2(assembly); (err == nil) != sound {
			t.Errorf("error is %v for\n%s", err, assembly)
		}
	}
}
