/** What each tree calls things. */
export const TREES = {
  role: { title: 'Roles', many: 'roles', records: 'Records', held: 'Records owned' },
  territory: { title: 'Territories', many: 'territories', records: 'Accounts', held: 'Accounts assigned' },
} as const;
