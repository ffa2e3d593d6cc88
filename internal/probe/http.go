package probe

import (
	"bytes"
	"cmp"
	"context"
	"crypto/tls"
	"crypto/x509"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net"
	"net/http"
	"net/url"
	"os"
	"time"
)

// HTTPSender returns a Sender to a server's address. caFile, if not empty, holds the certificates that vouch for the server.
func HTTPSender(address, name, token, caFile string) (Sender, error) {
	server, err := url.Parse(address)
	if err != nil || server.Host == "" || server.User != nil || server.RawQuery != "" {
		// The address is not repeated, because it may hold a secret.
		return nil, errors.New("a server's address is a scheme and a host, such as https://ss.example.org; the token goes in STARHASH_TOKEN")
	}
	route := server.JoinPath("api/live/probes", name, "batches").String()
	security := &tls.Config{MinVersion: tls.VersionTLS12}
	if caFile != "" {
		if security.RootCAs, err = readAuthorities(caFile); err != nil {
			return nil, err
		}
	}
	client := &http.Client{
		Timeout: 2 * time.Minute, // a full delivery at 64 kbit/s
		Transport: &http.Transport{
			Proxy: http.ProxyFromEnvironment, DialContext: (&net.Dialer{Timeout: 10 * time.Second}).DialContext,
			TLSClientConfig: security, ResponseHeaderTimeout: 30 * time.Second, IdleConnTimeout: 30 * time.Second,
		},
		CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse },
	}
	return func(ctx context.Context, message []byte) error {
		request, err := http.NewRequestWithContext(ctx, http.MethodPost, route, bytes.NewReader(message))
		if err != nil {
			return err
		}
		if request.Header.Set("Content-Type", "application/octet-stream"); token != "" {
			request.Header.Set("Authorization", "Bearer "+token)
		}
		response, err := client.Do(request)
		if errors.As(err, new(*tls.CertificateVerificationError)) {
			return &RefusedError{err.Error() + "; name the server's authority with --ca"}
		} else if err != nil {
			return err
		}
		defer response.Body.Close()
		return outcomeOf(response)
	}, nil
}

// outcomeOf takes only the server's own words for an acknowledgement, and not a proxy's page with status 200.
func outcomeOf(response *http.Response) error {
	var answer struct {
		Stored bool
		Error  string
	}
	body, _ := io.ReadAll(io.LimitReader(response.Body, 4096)) // a part is no acknowledgement
	status := response.StatusCode
	if json.Unmarshal(body, &answer) == nil && answer.Stored && status == http.StatusOK {
		return nil
	}
	reason := fmt.Sprintf("the server answers %s: %s", response.Status, cmp.Or(answer.Error, "this is no answer of a starhash server"))
	if status >= 500 || status == http.StatusRequestTimeout || status == http.StatusTooManyRequests {
		return errors.New(reason)
	}
	return &RefusedError{reason}
}

func readAuthorities(path string) (*x509.CertPool, error) {
	pem, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	pool := x509.NewCertPool()
	if !pool.AppendCertsFromPEM(pem) {
		return nil, fmt.Errorf("%s holds no certificate in PEM", path)
	}
	return pool, nil
}
