package uri

import (
	"testing"

	"starhash/dissect/internal/decode/field"
	"starhash/dissect/internal/mask"
)

func masked(written string) string {
	var tree field.Tree
	tree.Want(field.ForMask())
	b := tree.Reset([]byte(written))
	tree.NextUnit()
	tree.Add(field.Printable, b)
	ParseEscaped(b).Claim(&tree)
	return string(new(mask.Masker).Apply(mask.Message{Tree: &tree, Flow: new(mask.Flow)})[0])
}

func TestAURINamesTheSameKindOfIdentityOnceMasked(t *testing.T) {
	t.Parallel()
	for _, c := range []struct{ written, imsi, msisdn, masked string }{
		{"tel:+49-155-50123456;phone-context=a.b", "", "4915550123456", "tel:+00-000-00000001;phone-context=xxx"},
		{"sip%3A%2B4915550%3123%3A48;21%40example.org", "", "4915550123", "sip%3A%2B0000000%3001%3Axxxxx%40xxxxxxxxxxx"},
		{"sip:001019876543210@ims.mnc001.mcc001.3gppnetwork.org:5060", "001019876543210", "", "sip:001019999999999@ims.mnc001.mcc001.3gppnetwork.org:5060"},
		{"sip:310260123456789@p.mnc260.mcc310.3gppnetwork.org", "310260123456789", "", "sip:310269999999999@xxmnc269.mcc310.3gppnetwork.org"},
		{"sip:262011234567890@mnc002.mcc262.3gppnetwork.org", "", "262011234567890", "sip:000000000000001@xxxxxxxxxxxxxxxxxxxxxxxxxxxxx"},
		{"sip:*100*4821%23@[2001:db8::1];user=dialstring", "", "", "sip:*100*xxxx%23@[0000:xxx::0];user=dialstring"},
		{"sip:alice@h", "", "", "sip:aaaab@x"},
		{"mailto:4915550123@h", "", "", "xxxxxx:0000000000@x"},
	} {
		identity := ParseEscaped([]byte(c.written)).Identity()
		if got := masked(c.written); identity.IMSI.String() != c.imsi || identity.MSISDN.String() != c.msisdn || got != c.masked {
			t.Errorf("%s: got the IMSI %q, the number %q and %s", c.written, identity.IMSI, identity.MSISDN, got)
		}
	}
}

func FuzzParse(f *testing.F) {
	f.Add("sip:310260123456789:1234@ims.mnc260.mcc310.3gppnetwork.org:5060;user=phone")
	f.Add("tel%3A%2B49-155")
	f.Fuzz(func(t *testing.T, written string) {
		before, after := ParseEscaped([]byte(written)).Identity(), ParseEscaped([]byte(masked(written))).Identity()
		if before.IMSI != 0 && after.IMSI == 0 {
			t.Fatalf("%q has no IMSI once masked: %q", written, masked(written))
		}
	})
}
