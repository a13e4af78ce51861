package mqtt

import (
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"time"

	"github.com/eclipse/paho.mqtt.golang/packets"
)

// presenting returns the TLS settings for one attempt, and notes whether the broker asks for a certificate.
// It shows even one from an authority that the broker does not list, so that the broker can say what is wrong.
func presenting(settings *tls.Config, asked *bool) *tls.Config {
	own := settings.Clone()
	own.GetClientCertificate = func(*tls.CertificateRequestInfo) (*tls.Certificate, error) {
		if *asked = true; len(own.Certificates) == 0 {
			return &tls.Certificate{}, nil
		}
		return &own.Certificates[0], nil
	}
	return own
}

// explain names the setting to look at. In TLS 1.3 a broker refuses a client
// only after the handshake, and its alert can be lost in the reset that follows.
func (c *connection) explain(err error) error {
	_, untrusted := errors.AsType[*tls.CertificateVerificationError](err)
	switch {
	case untrusted:
		return fmt.Errorf("the broker's certificate is not trusted; check mqtt-ca, the host name and this machine's date: %w", err)
	case errors.Is(err, packets.ErrorRefusedNotAuthorised), errors.Is(err, packets.ErrorRefusedBadUsernameOrPassword):
		return fmt.Errorf("the broker refuses the login; check mqtt-user and mqtt-password-file: %w", err)
	case !c.askedForCertificate || c.admitted || errors.Is(err, context.Canceled):
		return err
	case len(c.broker.tls.Certificates) == 0:
		return fmt.Errorf("the broker asks for a client certificate; set mqtt-cert and mqtt-key: %w", err)
	}
	leaf := c.broker.tls.Certificates[0].Leaf
	return fmt.Errorf("the broker hung up on seeing mqtt-cert (%q, issued by %q, valid until %s): %w",
		leaf.Subject, leaf.Issuer, leaf.NotAfter.Format(time.DateOnly), err)
}

func explainLoss(err error) error {
	if errors.Is(err, packets.ErrPacketTooLarge) {
		return fmt.Errorf("a message is larger than the limit of %d MiB; if it is retained, clear it on the broker", maxPacketBytes>>20)
	}
	return err
}
