/** The site's build writes its Content-Security-Policy to this file, for a server to send as a header. */
export const POLICY_FILE = 'content-security-policy.txt';
