package main

import (
	"bytes"
	"compress/gzip"
	"io"
	"os"
	"strings"
	"syscall"
	"testing"
)

const network = "../../captures/network.pcap"

func execute(t *testing.T, in []byte, args ...string) (code int, out, errOut string) {
	var stdout, stderr strings.Builder
	code = run(t.Context(), args, bytes.NewBuffer(in), &stdout, &stderr)
	return code, stdout.String(), stderr.String()
}

func TestCommands(t *testing.T) {
	t.Parallel()
	file, err := os.ReadFile(network)
	if err != nil {
		t.Fatal(err)
	}
	var zipped bytes.Buffer
	zipper := gzip.NewWriter(&zipped)
	_, _ = zipper.Write(file)
	_ = zipper.Close()
	for _, c := range []struct {
		args      string
		in        []byte
		code      int
		out, says string
	}{
		{"transactions " + network + " -Y *#100#", nil, 0, "Your extension is 4915550101", ""},
		{"transactions " + network + " -Y forwarding", nil, 0, "*#21# Ask about call forwarding unconditional", "the search is read as: call forwarding"},
		{"transactions " + network + " -Y barrring", nil, 0, "", "Did you mean “barring”?"},
		{"transactions - -Y gsup.cause==96 --format json", zipped.Bytes(), 0, `"mmi":"**21*4930123456#"`, ""},
		{"transactions " + network + " --format csv", nil, 0, ",'001010000000101,", ""},
		{"transactions -", file[:len(file)/2], 0, "*#100#", "cut off after packet"},
		{"transactions -", file[:3000], 0, "", "no supplementary services were found. It holds"},
		{"transactions -", []byte("%PDF-1.7"), 1, "", "PDF"},
		{"transactions missing.pcap", nil, 1, "", "missing.pcap"},
		{"transactions " + network + " -Y tx.imsy==1", nil, 2, "", "did you mean tx.imsi?"},
		{"transactions " + network + " --format xml", nil, 2, "", "choose one of"},
		{"transactions " + network + " -d tcp.port==1", nil, 2, "", "decode as"},
		{"transactions", nil, 2, "", "--help"},
		{network, nil, 2, "", "starhash transactions " + network},
		{"-r it's.pcap -Y tcp", nil, 2, "", `starhash frames -r 'it'\''s.pcap' -Y tcp`},
		{"frames -n -r - -T fields -E header=y -E separator=; -E quote=d -E occurrence=l -e tcp.port -e udp.port -c 1", file, 0, "tcp.port;udp.port\n\"4222\";\n", ""},
		{"frames -r - -c 1 -x", file, 0, "0010  ", ""},
		{"frames -r - -c 1 -V", file, 0, "TCP: 32873 → 4222 [SYN]", ""},
		{"frames -r - -T fields", file, 2, "", "-e FIELD"},
		{"frames -r - -E header=yes", file, 2, "", "header=y|n"},
		{"export - -Y tx.id==1672 --comments", file, 0, "starhash warning: ", ""},
		{"frames - -Y tx.id==1672 -e frame.number -e ip.addr -e tx.outcome", file, 0, "1672\t127.0.0.1,127.0.0.1\terror\n1673\t", ""},
		{"frames " + network + " -Y frame.number==1673 --tree", nil, 0, "[unexpected-error, GSM 04.80 annex A]", ""},
		{"frames " + network + " -e no.such", nil, 2, "", "no field is named no.such"},
		{"frames " + network + " -e frame.number --tree", nil, 2, "", "tree"},
		{"decode 0b 7b 1c 0d a1 0b 02 01 05 02 01 0e 30 03 04 01 21", nil, 0, "ss-Code: cfu, call forwarding unconditional", ""},
		{"decode --format json", []byte("0b2a\n0b2\n"), 1, "\n{\"error\":", "line 2, column 3"},
		{"fields ussd_string", nil, 0, "gsm_map.ussd_string\ttext", ""},
		{"ladder " + network + " 1668", nil, 0, "<== the failure begins here", ""},
		{"ladder " + network + " 1668 --format svg", nil, 0, "<svg xmlns=", ""},
		{"export " + network + " -o " + network, nil, 1, "", "exists"},
		{"replay ../../captures/map.pcapng --to 127.0.0.1:9", nil, 1, "", "no GSMTAP"},
		{"serve --max-upload lots", nil, 2, "", "500MiB"},
		{"completion bash", nil, 0, "bash completion", ""},
		{"--version", nil, 0, "starhash version", ""},
	} {
		if code, out, says := execute(t, c.in, strings.Fields(c.args)...); code != c.code || !strings.Contains(out, c.out) || !strings.Contains(says, c.says) {
			t.Errorf("%s: exit %d\n%.300s\n%s", c.args, code, out, says)
		}
	}
}

func TestAMaskedExportReadsAgain(t *testing.T) {
	t.Parallel()
	_, export, _ := execute(t, nil, "export", network, "-Y", "tx.id == 1840", "--mask")
	_, out, _ := execute(t, []byte(export), "transactions", "-")
	if strings.Count(out, "**21*") != 4 || strings.Contains(out, "00101000000010") || strings.Contains(out, "4930123456") {
		t.Error(out)
	}
}

func TestAMaskedExportSaysHowToShowTheTextsThatItHid(t *testing.T) {
	t.Parallel()
	export := func(flags ...string) (listed, hidden string) {
		_, file, says := execute(t, nil, append([]string{"export", network, "-Y", "*#100#"}, flags...)...)
		_, listed, _ = execute(t, []byte(file), "transactions", "-", "--format", "json")
		if !strings.Contains(listed, "*#100#") || strings.Contains(listed, "4915550101") {
			t.Errorf("%s: %.600s", flags, listed)
		}
		_, hidden, _ = strings.Cut(says, "--show-text ")
		hidden, _, _ = strings.Cut(hidden, "\n")
		return listed, hidden
	}
	listed, hidden := export("--mask")
	if strings.Contains(listed, "Your extension") || hidden == "" {
		t.Fatalf("it hides %q, and lists %.600s", hidden, listed)
	}
	if listed, hidden = export("--show-text", hidden); !strings.Contains(listed, "Your extension is xxx") || hidden != "" {
		t.Errorf("it hides %q, and lists %.600s", hidden, listed)
	}
	if listed, hidden = export("--hide-text"); strings.Contains(listed, "Your extension") || hidden != "" {
		t.Errorf("it hides %q, and lists %.600s", hidden, listed)
	}
}

type closedPipe struct{}

func (closedPipe) Write([]byte) (int, error) { return 0, syscall.EPIPE }

func TestAClosedPipeEndsQuietly(t *testing.T) {
	t.Parallel()
	var says strings.Builder
	if code := run(t.Context(), []string{"frames", network}, io.MultiReader(), closedPipe{}, &says); code != 0 || says.Len() > 0 {
		t.Errorf("exit %d: %s", code, says.String())
	}
}
