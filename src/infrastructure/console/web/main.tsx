import { render } from 'preact';
import './parts/base.css';
import './parts/parts.css';
import './shell/shell.css';
import { takeTokenFromAddress } from './service/token';
import { followLink } from './shell/address';
import { Console } from './shell/console';

takeTokenFromAddress();
addEventListener('hashchange', takeTokenFromAddress);
addEventListener('click', followLink);
render(<Console />, document.body);
