package server

import (
	"bytes"
	"encoding/base64"
	"encoding/hex"
	"flag"
	"fmt"
	"net/url"
	"os"
	"path"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"

	"starhash/dissect"
	. "starhash/internal/synth"
	"starhash/server/internal/snapshot"
	"starhash/server/internal/store"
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
		everyFrame := "1"
		for frame := range r.total(api + "/frames") {
			everyFrame += fmt.Sprint(",", frame+1)
		}
		masked, _ := r.share(api, id, `{"showText": [`+everyFrame+`]}`)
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
	before := time.Now()
	_, expiring := r.share(api, "129", `{"expiresIn": 3600}`)
	if expires, _ := time.Parse(time.RFC3339, expiring["expires"].(string)); expires.Before(before.Add(time.Hour)) || time.Until(expires) > time.Hour+time.Second {
		t.Errorf("the link of an hour expires at %v", expires)
	}
	if r.must("DELETE", "/api/shares/"+made["id"].(string), nil); r.total("/api/shares") > 1 {
		t.Error("the revoked link is listed")
	}
	if status, _, _ := r.call("GET", revoked+"/download", nil); status != 404 {
		t.Errorf("the revoked link answers %d", status)
	}
	expired := store.Share{Capture: path.Base(api), Expires: before.Add(-time.Second), Snapshot: store.Snapshot{Snapshot: snapshot.Snapshot{Packets: []byte{0}, Record: []byte{0}}}}
	if err := r.store.AddShare(&expired); err != nil {
		t.Fatal(err)
	}
	r.expect("GET", "/s/"+expired.Token, 404, "has expired")
}

func TestOnlyPublicScreensAndChosenTextsAreShown(t *testing.T) {
	t.Parallel()
	r := start(t, Config{})
	api := r.upload(record(func(n *Network) {
		for i, name := range []string{"Rosalind", "Celia", "Orlando"} {
			n.Exchange([]Link{n.A(Subscriber(i))}, nil, 0, Menu("*100#", "Which account?", "1", name+" has 4821 EUR")...)
		}
	}))
	first := r.items(api + "/transactions")[0].(object)
	id, frame := first["id"].(string), first["operations"].([]any)[0].(object)["answerFrame"]
	withStories := func(path string) string {
		file := r.must("GET", path, nil)
		return file + r.must("GET", r.upload([]byte(file))+"/transactions", nil)
	}
	for _, c := range []struct {
		body, query      string
		screen, personal bool
	}{
		{"", "", true, false},
		{`{"hideText": true}`, "hideText=true", false, false},
		{fmt.Sprintf(`{"showText": [%v]}`, frame), fmt.Sprint("showText=", frame), true, true},
	} {
		link, made := r.share(api, id, c.body)
		_, preview, _ := strings.Cut(r.must("GET", pageOf(api)+"/t/"+id+"/share?"+c.query, nil), "Preview.")
		for where, shown := range map[string]string{
			"preview":         preview,
			"link":            r.everythingShown(link),
			"link's download": withStories(link + "/download"),
			"masked download": withStories(api + "/download?masked=true&comments=true&flow=" + id + "&" + c.query),
		} {
			if strings.Contains(shown, "Which account?") != c.screen || strings.Contains(shown, "Rosalind") != c.personal ||
				strings.Contains(shown, "4821 EUR") || strings.Contains(shown, Subscriber(0).IMSI) || !strings.Contains(shown, "*100#") {
				t.Errorf("with %q, the %s has %.300s", c.query, where, shown)
			}
		}
		if made["masked"] != true || made["hideText"] == c.screen || made["textShown"] != c.personal {
			t.Errorf("with %q, the link is %v", c.query, made)
		}
	}
	for _, query := range []string{"showText=x", "showText=1&masked=false", "showText=1&hideText=true"} {
		r.expect("GET", api+"/download?"+query, 400)
	}
	for _, query := range []string{"comments=1", "comments=true&format=csv", "masked=yes", "masked", "masked=true&format=csv", "masked=true&frame=1", "masked=true&of=frames", "masked=false&hideText=true"} {
		r.expect("GET", api+"/download?"+query, 400)
	}
	if status, text, _ := r.call("POST", api+"/transactions/"+id+"/share", []byte(`{"masked": false, "hideText": true}`)); status != 400 {
		t.Errorf("%d %s", status, text)
	}
}

func TestADownloadMayCarryItsStoriesAsComments(t *testing.T) {
	t.Parallel()
	r, phone := start(t, Config{}), Subscriber(1)
	api := r.upload(record(func(n *Network) { n.Exchange([]Link{n.A(phone)}, nil, 0, Menu("*100#", "Welcome back, Rosalind")...) }))
	for query, showsName := range map[string]bool{"comments=true": true, "comments=true&hideText=true": false} {
		file := r.must("GET", api+"/download?"+query, nil)
		if !strings.Contains(file, "Dialled *100# and was told") || strings.Contains(file, "Rosalind") != showsName {
			t.Errorf("%s gives %q", query, file)
		}
		if again := r.items(r.upload([]byte(file)) + "/transactions"); len(again) != 1 {
			t.Errorf("%s has %d transactions", query, len(again))
		}
	}
}

func copyOfFolder(t *testing.T, name string) string {
	dir := t.TempDir()
	if err := os.CopyFS(dir, os.DirFS("testdata/"+name)); err != nil {
		t.Fatal(err)
	}
	return dir
}

func TestLinksOfTheSecondReleaseKeepOnlyPublicScreens(t *testing.T) {
	t.Parallel()
	for _, hasCapture := range []bool{true, false} {
		dir := copyOfFolder(t, "links-48bc5bb")
		if !hasCapture {
			if err := os.Remove(dir + "/captures/uckgwyaezn.cap"); err != nil {
				t.Fatal(err)
			}
		}
		r := start(t, Config{Data: dir})
		for token, want := range map[string]struct{ screen, name bool }{
			"f2hfyqdp3l35xv53hdevjdxnsg": {hasCapture, false},
			"qkwrdpwwsq46rffujaja45monj": {false, false},
			"q5txelwwgqo3szsz7pf5vp6gu5": {true, true},
		} {
			shown := r.everythingShown("/s/" + token)
			hasName := slices.ContainsFunc(encodings("Rosalind")[9:], func(form string) bool { return strings.Contains(shown, form) })
			if strings.Contains(shown, "EUR. Go on?") != want.screen || hasName != want.name || strings.Contains(shown, "Rosalind") != want.name {
				t.Errorf("with the capture %v, link %s does not show %+v", hasCapture, token, want)
			}
		}
		r.expect("GET", "/s/3bdfwf5thudjt423fogbvycxru", 200, `class="outcome unanswered"`, "no-answer", "No answer came in 45.1 s")
		r.expect("GET", "/s/3bdfwf5thudjt423fogbvycxru/download", 200, "starhash verdict: unanswered after 45.1 s.")
	}
}

// testdata/released is the catalogue of the first release with two masked links; its README says how they were made.
func TestLinksOfTheFirstReleaseAreMaskedAgain(t *testing.T) {
	t.Parallel()
	dir := copyOfFolder(t, "released")
	r := start(t, Config{Data: dir})
	stored := map[string]store.Share{}
	for _, item := range r.items("/api/shares") {
		share, err := r.store.ShareByToken(path.Base(item.(object)["url"].(string)))
		if err != nil {
			t.Fatal(err)
		}
		stored[share.CaptureName] = share
	}

	const secret = "5550143388"
	leaky := stored["damaged.pcap"]
	holdsSecret := func(text string) bool {
		return slices.ContainsFunc(encodings(secret), func(form string) bool { return strings.Contains(text, form) })
	}
	if before, _ := os.ReadFile("testdata/released/catalogue.db"); !holdsSecret(string(before)) {
		t.Fatal("the stored snapshot does not leak, so this test shows nothing")
	}
	if holdsSecret(string(leaky.Packets)) || holdsSecret(r.everythingShown("/s/"+leaky.Token)) {
		t.Error("the link still shows the secret")
	}

	for name, want := range map[string]struct{ rule, message string }{
		"damaged.pcap": {"mistyped-parameter", "REGISTER"}, "passwords.pcapng": {"password-lockout", "RELEASE COMPLETE"},
	} {
		link := "/s/" + stored[name].Token
		_, finding, _ := strings.Cut(r.must("GET", link, nil), want.rule)
		frame := regexp.MustCompile(`\?frame=(\d+)`).FindStringSubmatch(finding)
		if frame == nil {
			t.Fatalf("the link into %s has lost its finding", name)
		}
		download := r.upload([]byte(r.must("GET", link+"/download", nil)))
		if summary := r.json("GET", download+"/frames/"+frame[1], nil)["summary"].(string); !strings.Contains(summary, want.message) {
			t.Errorf("%s points at frame %s, which is %q", want.rule, frame[1], summary)
		}
	}
}

func TestALinkKeepsTheVerdictThatNoAnswerCame(t *testing.T) {
	t.Parallel()
	r := start(t, Config{})
	api := r.upload(record(func(n *Network) {
		ask := Invoke(1, 14, Sequence(Octet(4, 0x21)))
		n.MAP(Subscriber(0), 18).Send(true, Begins, ask)
		for i := range 5 {
			n.Wait(10 * time.Second)
			n.Exchange(nil, n.MAP(Subscriber(1+i), 18), 0, ask, Result(1, 14, Octet(0x80, 4)))
		}
	}))
	r.expect("GET", api+"/transactions/1", 200, `"outcome":"unanswered"`)
	story, _, _ := strings.Cut(r.json("GET", api+"/transactions/1/story", nil)["sentence"].(string), ";") // the node's address follows
	for _, options := range []string{"", `{"masked": false}`} {
		link, _ := r.share(api, "1", options)
		r.expect("GET", link, 200, `class="outcome unanswered"`, "no-answer", story)
		r.expect("GET", link+"/download", 200, "starhash verdict: unanswered after 50.")
	}
}
