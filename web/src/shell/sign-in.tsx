import { type Daemon, daemonInView } from '../api/daemon';
import { signIn } from '../state/live';
import { Form, Quiet, fieldText } from '../ui/parts';

export const TokenForm = ({ daemon, onDone }: { daemon: Daemon; onDone?: () => void }) => (
  <Form
    submit="Sign in"
    work={async (fields) => {
      signIn(daemon, fieldText(fields, 'token'), fields.has('kept'));
      onDone?.();
    }}
  >
    <label class="field wide">
      Token <input name="token" type="password" autocomplete="off" required />
    </label>
    <label class="field wide">
      <input name="kept" type="checkbox" /> Stay signed in on this screen
    </label>
  </Form>
);

export const SignInForm = ({ onDone }: { onDone?: () => void }) => (
  <>
    <TokenForm daemon={daemonInView.value} onDone={onDone} />
    <Quiet>
      <code>sdimon token new</code> makes a token.
    </Quiet>
  </>
);
