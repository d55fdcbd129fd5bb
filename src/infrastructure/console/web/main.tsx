import { render } from 'preact';

render(<h1>sharelog</h1>, document.body);
