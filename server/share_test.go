package server

import (
	"bytes"
	"encoding/base64"
	"encoding/hex"
	"flag"
	"fmt"
	"net/url"
	"regexp"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"starhash/dissect"
	. "starhash/internal/synth"
)

func (r *rig) share(api, id, wish string) (path string, made object) {
	made = r.json("POST", api+"/transactions/"+id+"/share", []byte(wish))
	link, _ := url.Parse(made["url"].(string))
	return link.Path, made
}

var markup = regexp.MustCompile(`<[^>]*>|\s`)

// everythingShown gives all that a link reveals: each frame's page, as it is and as bare text, the download, and its reassembled buffers.
func (r *rig) everythingShown(path string) string {
	download := r.must("GET", path+"/download", nil)
	shown := []string{download, hex.EncodeToString([]byte(download))}
	if _, err := dissect.ScanFrames(r.Context(), strings.NewReader(download), dissect.Query{Tree: true}, func(f *dissect.Frame) error {
		if len(f.Transactions) > 0 {
			page := r.must("GET", fmt.Sprintf("%s?frame=%d", path, f.Number), nil)
			shown = append(shown, page, markup.ReplaceAllString(page, ""))
		}
		for _, source := range f.Sources {
			shown = append(shown, string(source.Data))
		}
		return nil
	}); err != nil {
		r.Fatal(err)
	}
	return strings.Join(shown, "\n")
}

// encodings gives digits as text, as semi-octets at either alignment, as UCS-2, and in septets at every alignment; raw, in hex and in base 64.
func encodings(digits string) []string {
	forms := [][]byte{[]byte(digits), TBCD(digits[:len(digits)&^1]), TBCD(digits[1:][:(len(digits)-1)&^1]), []byte(strings.Join(strings.Split(digits, ""), "\x00"))}
	for shift := range 8 {
		packed := USSD(strings.Repeat("a", shift) + digits)[7:]
		forms = append(forms, packed[(7*shift+7)/8:7*(shift+len(digits))/8])
	}
	var all []string
	for _, form := range forms {
		all = append(all, string(form), hex.EncodeToString(form), base64.RawStdEncoding.EncodeToString(form))
	}
	return all
}

func TestNoMaskedValueSurvivesInAnyEncoding(t *testing.T) {
	t.Parallel()
	_, _ = flag.Set("rapid.seed", "480"), flag.Set("rapid.checks", "12")
	r := start(t, Config{})
	rapid.Check(t, func(t *rapid.T) {
		// Each secret has a prefix of its own, so that none is by chance a part of anything else.
		secret := func(name, prefix string) string { return prefix + rapid.StringMatching(`[1-9]{7}`).Draw(t, name) }
		msin, msisdn, number, voucher, pin, account := secret("msin", "917"), secret("msisdn", "826"), secret("number", "735"),
			secret("voucher", "644"), secret("pin", "553"), secret("account", "462")
		phone, lead := Phone{IMSI: "00101" + msin, MSISDN: msisdn}, rapid.SampledFrom([]string{"", "A", "Ωμ ", "Ref. no "}).Draw(t, "lead")
		components := rapid.SampledFrom([][][]byte{
			Menu("*101*"+voucher+"#", lead+"PIN?", pin, lead+account+" paid with "+pin),
			WithPasswords(Invoke(1, 10, Sequence(Octet(4, 0x21), TLV(0x84, Number(number)), TLV(0x9e, []byte(account)))),
				Result(1, 10, TLV(0xa0, Sequence(Sequence(TLV(0x85, Number(number)))))), pin),
			{Invoke(1, 59, append(USSD(voucher)[:1], append([]byte{0x7f}, USSD(voucher)[2:]...)...)), Error(1, 36, TLV(4, Number(msisdn)))},
		}).Draw(t, "components")
		viaSTP, overGSUP := rapid.Bool().Draw(t, "stp"), rapid.Bool().Draw(t, "gsup")
		api := r.upload(record(func(n *Network) {
			n.ViaSTP = viaSTP
			var core Core = n.MAP(phone, 19)
			if overGSUP {
				core = n.GSUP(phone)
			}
			n.Exchange([]Link{n.Um(phone), n.Abis(phone), n.A(phone)}, core, 0, components...)
		}))
		id := r.items(api + "/transactions")[0].(object)["id"].(string)
		masked, _ := r.share(api, id, "")
		shown := r.everythingShown(masked)
		for _, value := range []string{msin, msisdn, number, voucher, pin, account, HLRTitle} {
			for _, form := range encodings(value) {
				if strings.Contains(shown, form) {
					t.Fatalf("%s survives as %q", value, form)
				}
			}
		}
		if open, _ := r.share(api, id, `{"masked": false}`); !bytes.Contains([]byte(r.must("GET", open+"/download", nil)), TBCD(msin[:10])) {
			t.Fatal("the search would not find an unmasked IMSI")
		}
	})
}

func TestALinkPreviewsKeepsItsFindingsAndEnds(t *testing.T) {
	t.Parallel()
	r := start(t, Config{Token: "sesame"})
	api := r.upload(sample("passwords.pcapng"))
	revoked, made := r.share(api, "129", "")
	status, page, _ := r.call("GET", revoked, nil)
	for _, want := range []string{`og:description" content="Asked to activate barring`, "password-lockout"} {
		if status != 200 || !strings.Contains(page, want) || strings.Contains(page, pageOf(api)) {
			t.Errorf("%d, or the page lacks %q or names its capture", status, want)
		}
	}
	expiring, _ := r.share(api, "129", `{"expiresIn": 1}`)
	if r.must("DELETE", "/api/shares/"+made["id"].(string), nil); r.total("/api/shares") > 1 {
		t.Error("the revoked link is listed")
	}
	if status, _, _ := r.call("GET", revoked+"/download", nil); status != 404 {
		t.Errorf("the revoked link answers %d", status)
	}
	r.until("the link to expire", func() bool {
		status, _, _ := r.call("GET", expiring, nil)
		return status == 404
	})
}
