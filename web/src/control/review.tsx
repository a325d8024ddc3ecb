// The end of a review: the consent to force, if that is needed, and the buttons.
import { Form } from '../ui/parts';

export const ReviewForm = (props: {
  submit: string;
  needsForce: string | null;
  work: () => Promise<unknown>;
  onClose: () => void;
}) => (
  <Form submit={props.submit} keep work={props.work}>
    {props.needsForce && (
      <label class="field wide hint">
        <input type="checkbox" required /> Force it, although {props.needsForce}.
      </label>
    )}
    <button type="button" onClick={props.onClose}>
      Cancel
    </button>
  </Form>
);
