// The user's own functions, which the snippets in the docs call but don't define.
type UsersFunction = () => Promise<void>;

declare const backup: UsersFunction;
declare const poll: UsersFunction;
declare const render: UsersFunction;
declare const report: UsersFunction;
declare const sync: UsersFunction;
declare function greet(name: string): void;
declare function notify(userId: number, key: string): Promise<void>;
declare function upload(signal: AbortSignal): Promise<void>;
