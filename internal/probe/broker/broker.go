// Package broker connects probes and servers to NATS, and names the subjects that they share.
package broker

import (
	"context"
	"errors"
	"fmt"
	"net/url"
	"slices"
	"strings"
	"sync/atomic"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"starhash/internal/probe"
)

// A probe publishes on starhash.packets.SITE.PROBE.
const subjectPrefix = "starhash.packets."

// AllSites is the subject that covers every delivery.
const AllSites = subjectPrefix + ">"

// SiteSubject returns the subject that covers a site's deliveries.
func SiteSubject(site string) string { return subjectPrefix + site + ".>" }

// SenderOf returns the site and the probe that a delivery's subject names.
func SenderOf(subject string) (site, probeName string) {
	site, probeName, _ = strings.Cut(strings.TrimPrefix(subject, subjectPrefix), ".")
	return site, probeName
}

// Options says how to reach NATS.
type Options struct {
	// URLs lists the brokers, separated by commas. A URL may hold a user and a password, or a token.
	URLs string
	// These are files, each optional: the authority that vouches for the brokers,
	// a client certificate with its key, and NATS credentials.
	CA, Certificate, Key, Credentials string
}

// Conn is a connection that keeps reconnecting by itself.
type Conn struct {
	*nats.Conn
	JetStream jetstream.JetStream
	// lastFailure is why the connection was last lost or refused.
	lastFailure atomic.Pointer[error]
}

// checkURLs does not repeat a URL in its error, because that may hold a password.
func checkURLs(urls string) error {
	for i, text := range strings.Split(urls, ",") {
		address, err := url.Parse(strings.TrimSpace(text))
		if err != nil || !slices.Contains([]string{"nats", "tls"}, address.Scheme) || address.Hostname() == "" || strings.Trim(address.Path, "/")+address.RawQuery+address.Fragment != "" {
			return fmt.Errorf("NATS address number %d must look like nats://host:4222 or tls://user:password@host:4222, with the password percent-encoded", i+1)
		}
	}
	return nil
}

// Connect does not wait for a broker. A probe gives its name, and then gets its acknowledgements on
// starhash.acks.NAME, so that it needs no permission to read anybody else's replies.
func Connect(options Options, probeName string) (*Conn, error) {
	if err := checkURLs(options.URLs); err != nil {
		return nil, err
	}
	c := new(Conn)
	note := func(_ *nats.Conn, err error) {
		if err != nil && !errors.Is(err, nats.ErrNoServers) {
			c.lastFailure.Store(&err)
		}
	}
	settings := []nats.Option{
		nats.Name(strings.TrimSpace("starhash " + probeName)),
		nats.RetryOnFailedConnect(true), nats.MaxReconnects(-1), nats.IgnoreAuthErrorAbort(), nats.ReconnectWait(500 * time.Millisecond),
		// Without a buffer, a write fails at once while there is no broker, and is not made much later.
		nats.ReconnectBufSize(-1),
		nats.DisconnectErrHandler(note), nats.ReconnectErrHandler(note),
		nats.ErrorHandler(func(conn *nats.Conn, _ *nats.Subscription, err error) { note(conn, err) }),
		nats.PingInterval(2 * time.Second), nats.MaxPingsOutstanding(2),
	}
	if probeName != "" {
		// A probe's link may be so slow that a ping waits long behind a delivery.
		settings = append(settings, nats.CustomInboxPrefix("starhash.acks."+probeName), nats.MaxPingsOutstanding(int(longestWait/(2*time.Second))))
	}
	if options.CA != "" {
		settings = append(settings, nats.RootCAs(options.CA))
	}
	if options.Certificate != "" || options.Key != "" {
		settings = append(settings, nats.ClientCert(options.Certificate, options.Key))
	}
	if options.Credentials != "" {
		settings = append(settings, nats.UserCredentials(options.Credentials))
	}
	var err error
	if c.Conn, err = nats.Connect(options.URLs, settings...); err != nil {
		return nil, fmt.Errorf("NATS: %w", err)
	}
	if c.JetStream, err = jetstream.New(c.Conn); err != nil {
		c.Close()
		return nil, err
	}
	return c, nil
}

// Explain puts the cause of a lost connection in place of an error that only follows from it.
func (c *Conn) Explain(err error) error {
	if err == nil {
		return nil
	}
	last := c.lastFailure.Load()
	switch connected := c.IsConnected(); {
	case !connected && last != nil:
		return fmt.Errorf("no broker is connected: %w", *last)
	case !connected:
		return errors.New("no broker is connected")
	case last != nil && errors.Is(*last, nats.ErrPermissionViolation):
		return *last
	}
	return err
}

// Publish stores a delivery in the stream, and waits for the acknowledgement.
// It does not use JetStream's check for duplicates, which holds only for minutes.
func (c *Conn) Publish(ctx context.Context, site, probeName string, message []byte) error {
	_, err := c.JetStream.Publish(ctx, subjectPrefix+site+"."+probeName, message)
	if errors.Is(err, jetstream.ErrNoStreamResponse) {
		return errors.New("NATS has no stream for packets now; the first server to start creates it")
	}
	return c.Explain(err)
}

// A delivery is given shortestWait at first, and twice as long after each timeout, for the sake of slow links.
const shortestWait, longestWait = 3 * time.Second, 2 * time.Minute

// Sender returns what a probe sends through.
func (c *Conn) Sender(site, probeName string) probe.Sender {
	wait := shortestWait
	return func(ctx context.Context, message []byte) error {
		limited, cancel := context.WithTimeout(ctx, wait)
		defer cancel()
		began := time.Now()
		err := c.Publish(limited, site, probeName, message)
		switch {
		case err == nil:
			wait = max(min(4*time.Since(began), longestWait), shortestWait)
		case errors.Is(err, nats.ErrAuthorization), errors.Is(err, nats.ErrPermissionViolation), errors.Is(err, nats.ErrMaxPayload):
			c.lastFailure.Store(nil)
			return &probe.RefusedError{Reason: err.Error()}
		case limited.Err() != nil && ctx.Err() == nil:
			// A broker that has stopped answering is left for another, unless the link may only be slow.
			const slowestLink = 8 << 10 // bytes a second
			if wait = min(2*wait, longestWait); time.Since(began).Seconds()*slowestLink > float64(len(message)) || wait > 4*shortestWait {
				_ = c.ForceReconnect() // fails only once the connection is closed
			}
		}
		return err
	}
}
