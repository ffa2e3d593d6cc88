package dissect

import (
	"regexp"
	"testing"

	"starhash/dissect/internal/decode/field"
)

func TestEveryFieldSaysHowItIsMasked(t *testing.T) {
	t.Parallel()
	personal := regexp.MustCompile(`(?i)(imsi|imei|msisdn|tmsi|password|ussd_string|toNumber|digits)$`)
	for _, def := range field.All() {
		kept := def.Privacy == field.Public || def.Privacy == field.Structural
		switch {
		case def.Privacy == field.Undeclared:
			t.Errorf("%s does not say how it is masked", def.Name)
		case kept && personal.MatchString(def.Name):
			t.Errorf("%s is public", def.Name)
		case kept && (def.HasSize(5) || def.HasSize(6) || def.HasSize(8)):
			t.Errorf("%s is public at the size of a phone number", def.Name)
		}
	}
}
